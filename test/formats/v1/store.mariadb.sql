CREATE TABLE `portcullis_counters` (
  `id` varbinary(128) NOT NULL,
  `points` bigint(20) NOT NULL,
  `expires_at` bigint(20) NOT NULL,
  PRIMARY KEY (`id`),
  KEY `portcullis_counters_expires_at` (`expires_at`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_general_ci;
INSERT INTO `portcullis_counters` (`id`, `points`, `expires_at`) VALUES ('527f00d269a5f503:771fcff341589f010b9d9e9672777e2488868e1f8db88b1a3d330c9c2b0d3c5b',1,1797834218000);
INSERT INTO `portcullis_counters` (`id`, `points`, `expires_at`) VALUES ('8d3f1868abeb774b:2bef1cd0fad5e1d8f928e96df0ba2e872439969c477f1b33cab1dddddd9ab2d6',0,1797836918000);
INSERT INTO `portcullis_counters` (`id`, `points`, `expires_at`) VALUES ('8d3f1868abeb774b:533ff7f8b131ac4d59fb335ed3efa1b83921557e90a69888bfa49d548f794ac5',0,1797836915000);
INSERT INTO `portcullis_counters` (`id`, `points`, `expires_at`) VALUES ('8d3f1868abeb774b:7c2864f55de0bd608b215b53f7eb4881193a2bd4eb98937b43593d9519aa0df4',2,1797836918000);
INSERT INTO `portcullis_counters` (`id`, `points`, `expires_at`) VALUES ('b9a9fd0c6bd8124e:58de928effde5e2f3cbd79ae1cdbec487198d4e46e90f9f5e73086596304d698',1,1797834218000);
CREATE TABLE `portcullis_sessions` (
  `id` varbinary(128) NOT NULL,
  `arrival` bigint(20) NOT NULL AUTO_INCREMENT,
  `user_digest` varbinary(128) NOT NULL,
  `token_hash` varbinary(128) NOT NULL,
  `data` mediumtext NOT NULL,
  `expires_at` bigint(20) NOT NULL,
  PRIMARY KEY (`id`),
  UNIQUE KEY `arrival` (`arrival`),
  KEY `portcullis_sessions_expires_at` (`expires_at`),
  KEY `portcullis_sessions_user_digest` (`user_digest`)
) ENGINE=InnoDB AUTO_INCREMENT=4 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_general_ci;
INSERT INTO `portcullis_sessions` (`id`, `arrival`, `user_digest`, `token_hash`, `data`, `expires_at`) VALUES ('5444a6b12a8e44bb57de4f153cf9bbd1',1,'0c13c807bfa57fa02849cfa7f1aeea07325e5dc109465da4f1cfb83482d7392d','743f40d3ba2265fae1fadd90a365ea625d22311c1f1251600313dd594a37e299','{\"format\":1,\"id\":\"5444a6b12a8e44bb57de4f153cf9bbd1\",\"userId\":\"zo\\u00eb-1\",\"tokenHash\":\"743f40d3ba2265fae1fadd90a365ea625d22311c1f1251600313dd594a37e299\",\"rotationSalt\":\"67bafc89b7bc15bb48d2ec0e52a812348c197b07da9876667aee33a3160d1327\",\"createdAt\":1797833315000,\"endsAt\":1800425315000,\"refreshedAt\":1797833315000,\"expiresAt\":1800425315000,\"userAgent\":\"O\'Brien\'s \\\"laptop\\\" \\\\ 1.0\",\"address\":\"127.0.0.1\"}',1800425315000);
INSERT INTO `portcullis_sessions` (`id`, `arrival`, `user_digest`, `token_hash`, `data`, `expires_at`) VALUES ('9cada01a759418d47462d90b9365cf7f',2,'0c13c807bfa57fa02849cfa7f1aeea07325e5dc109465da4f1cfb83482d7392d','aa2ac82baa691f83b77286a423cbb0f75f3fc7da2f2d9594d2b2d18fd2b4a069','{\"format\":1,\"id\":\"9cada01a759418d47462d90b9365cf7f\",\"userId\":\"zo\\u00eb-1\",\"tokenHash\":\"aa2ac82baa691f83b77286a423cbb0f75f3fc7da2f2d9594d2b2d18fd2b4a069\",\"rotationSalt\":\"d9575defe27945b8151836f27210027250f68f5f1376fc8a8e82f2b496b06586\",\"createdAt\":1797833316000,\"endsAt\":1800425316000,\"refreshedAt\":1797833318000,\"expiresAt\":1800425316000,\"userAgent\":\"phone\",\"address\":\"127.0.0.1\"}',1800425316000);
CREATE TABLE `portcullis_tickets` (
  `id` varbinary(128) NOT NULL,
  `data` mediumtext NOT NULL,
  `expires_at` bigint(20) NOT NULL,
  PRIMARY KEY (`id`),
  KEY `portcullis_tickets_expires_at` (`expires_at`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_general_ci;
INSERT INTO `portcullis_tickets` (`id`, `data`, `expires_at`) VALUES ('nonce:c3273971285ad2e153510139bebc593452bcc46dc52a1423b83b5467362a223f','{\"format\":1,\"expiresAt\":1797833918000,\"value\":true}',1797833918000);
INSERT INTO `portcullis_tickets` (`id`, `data`, `expires_at`) VALUES ('reset:ca2cf6ddbd99c6fc2428a65899aec1d8e1b92d460af31841939006efdca26f64','{\"format\":1,\"expiresAt\":1797835118000,\"value\":{\"userId\":\"2\",\"stamp\":\"359542b9938ce0a7b8963001094d77ab2aa9d1cdbfc1836eb8ece7f368be8e8a\",\"expiresAt\":1797835118000}}',1797835118000);
