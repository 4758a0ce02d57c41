SELECT pg_catalog.set_config('search_path', '', false);
CREATE TABLE public.comments (
    id integer NOT NULL,
    issue_id integer NOT NULL,
    author_id integer NOT NULL,
    body text NOT NULL
);
ALTER TABLE public.comments ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.comments_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.custom_role_permissions (
    custom_role_id integer NOT NULL,
    subject text NOT NULL,
    action text NOT NULL
);
CREATE TABLE public.custom_roles (
    id integer NOT NULL,
    organization_id integer NOT NULL,
    name text NOT NULL
);
ALTER TABLE public.custom_roles ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.custom_roles_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.group_members (
    group_id integer NOT NULL,
    organization_id integer NOT NULL,
    user_id integer NOT NULL
);
CREATE TABLE public.groups (
    id integer NOT NULL,
    organization_id integer NOT NULL,
    name text NOT NULL,
    role text,
    custom_role_id integer
);
ALTER TABLE public.groups ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.groups_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.installation (
    only_row integer NOT NULL,
    name text NOT NULL,
    secret text NOT NULL
);
CREATE TABLE public.issues (
    id integer NOT NULL,
    repository_id integer NOT NULL,
    number integer NOT NULL,
    creator_id integer NOT NULL,
    title text NOT NULL,
    closed boolean DEFAULT false NOT NULL
);
ALTER TABLE public.issues ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.issues_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.jobs (
    id integer NOT NULL,
    repository_id integer NOT NULL,
    creator_id integer NOT NULL,
    name text NOT NULL,
    created_at text NOT NULL,
    canceled boolean DEFAULT false NOT NULL
);
ALTER TABLE public.jobs ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.jobs_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.kysely_migration (
    name character varying(255) NOT NULL,
    "timestamp" character varying(255) NOT NULL
);
CREATE TABLE public.kysely_migration_lock (
    id character varying(255) NOT NULL,
    is_locked integer DEFAULT 0 NOT NULL
);
CREATE TABLE public.organization_members (
    organization_id integer NOT NULL,
    user_id integer NOT NULL,
    role text,
    custom_role_id integer
);
CREATE TABLE public.organizations (
    id integer NOT NULL,
    name text NOT NULL,
    description text DEFAULT ''::text NOT NULL,
    billing_address text DEFAULT ''::text NOT NULL,
    default_role text
);
ALTER TABLE public.organizations ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.organizations_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.portcullis_counters (
    id text NOT NULL,
    points bigint NOT NULL,
    expires_at bigint NOT NULL
);
CREATE TABLE public.portcullis_sessions (
    id text NOT NULL,
    arrival bigint NOT NULL,
    user_digest text NOT NULL,
    token_hash text NOT NULL,
    data text NOT NULL,
    expires_at bigint NOT NULL
);
ALTER TABLE public.portcullis_sessions ALTER COLUMN arrival ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.portcullis_sessions_arrival_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.portcullis_tickets (
    id text NOT NULL,
    data text NOT NULL,
    expires_at bigint NOT NULL
);
CREATE TABLE public.repositories (
    id integer NOT NULL,
    organization_id integer NOT NULL,
    name text NOT NULL,
    description text DEFAULT ''::text NOT NULL,
    readme text DEFAULT ''::text NOT NULL,
    public boolean DEFAULT false NOT NULL,
    protected boolean DEFAULT true NOT NULL,
    issue_count integer DEFAULT 0 NOT NULL
);
ALTER TABLE public.repositories ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.repositories_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
CREATE TABLE public.repository_groups (
    repository_id integer NOT NULL,
    group_id integer NOT NULL,
    role text NOT NULL
);
CREATE TABLE public.repository_members (
    repository_id integer NOT NULL,
    user_id integer NOT NULL,
    role text NOT NULL
);
CREATE TABLE public.subgroups (
    group_id integer NOT NULL,
    subgroup_id integer NOT NULL
);
CREATE TABLE public.users (
    id integer NOT NULL,
    username text NOT NULL,
    email text NOT NULL,
    password_hash text NOT NULL,
    site_admin boolean DEFAULT false NOT NULL,
    disabled boolean DEFAULT false NOT NULL,
    demo boolean DEFAULT false NOT NULL
);
ALTER TABLE public.users ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME public.users_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);
INSERT INTO public.comments OVERRIDING SYSTEM VALUE VALUES (1, 1, 3, 'It''s me');
INSERT INTO public.custom_role_permissions VALUES (1, 'organization', 'view_members');
INSERT INTO public.custom_role_permissions VALUES (1, 'repository', 'read');
INSERT INTO public.custom_roles OVERRIDING SYSTEM VALUE VALUES (1, 1, 'auditor');
INSERT INTO public.group_members VALUES (2, 1, 2);
INSERT INTO public.groups OVERRIDING SYSTEM VALUE VALUES (1, 1, 'outer', 'member', NULL);
INSERT INTO public.groups OVERRIDING SYSTEM VALUE VALUES (2, 1, 'inner', NULL, 1);
INSERT INTO public.installation VALUES (1, '2e9d1d5e-60b6-415c-a053-94ea0dac2596', 'u0DNC_N2e2U1ayM-CFLRIRsoGNOFH5hsbX7Armo35n8');
INSERT INTO public.issues OVERRIDING SYSTEM VALUE VALUES (1, 1, 1, 2, 'Open', false);
INSERT INTO public.issues OVERRIDING SYSTEM VALUE VALUES (2, 1, 2, 1, 'Closed', true);
INSERT INTO public.jobs OVERRIDING SYSTEM VALUE VALUES (1, 1, 2, 'build', '2026-12-21T06:32:32.746Z', true);
INSERT INTO public.kysely_migration VALUES ('001-people', '2026-12-21T06:31:52.939Z');
INSERT INTO public.kysely_migration VALUES ('002-repositories', '2026-12-21T06:31:53.296Z');
INSERT INTO public.kysely_migration VALUES ('003-security', '2026-12-21T06:31:53.405Z');
INSERT INTO public.kysely_migration_lock VALUES ('migration_lock', 0);
INSERT INTO public.organization_members VALUES (1, 1, 'admin', NULL);
INSERT INTO public.organization_members VALUES (1, 2, 'member', NULL);
INSERT INTO public.organization_members VALUES (1, 3, NULL, 1);
INSERT INTO public.organizations OVERRIDING SYSTEM VALUE VALUES (1, 'Écluse', 'Locks and gates', '1 Quay Street
Port Ember', 'editor');
INSERT INTO public.portcullis_counters VALUES ('433738ddd719c207:47c7aff66b4c180b15aff92a70d181272e373c8d4d05db5c1a7564fc16ca5bf1', 0, 1797835020417);
INSERT INTO public.portcullis_counters VALUES ('f7d8b15b0ee4b279:c546f3b3bb44d45422bbd07942190198af543eac9fa4091206a869b0a6dacb93', 0, 1797835620468);
INSERT INTO public.portcullis_counters VALUES ('433738ddd719c207:ded01c2f843a522deae84bbd73029c6dcdf3f3e25efe4db45fd088c54cac69c5', 0, 1797835021622);
INSERT INTO public.portcullis_counters VALUES ('f7d8b15b0ee4b279:1cabec63299019812165f002fac97c1e50cd2735762e9aa30db0e551e9639094', 0, 1797835621661);
INSERT INTO public.portcullis_counters VALUES ('433738ddd719c207:1df142e33f2166205a69ed05b3bbb202910c77abb529ee62316989df4432d65e', 0, 1797835023046);
INSERT INTO public.portcullis_counters VALUES ('f7d8b15b0ee4b279:00503dbaf855077bc618ffeec50a3fa45033bc11df87b8e5a240bd0c84abbf95', 0, 1797835623117);
INSERT INTO public.portcullis_counters VALUES ('f7d8b15b0ee4b279:a586dc6702e767a53f126bcf92644b143e7eb16dd04e0139e22e801e53ef99e3', 0, 1797835624184);
INSERT INTO public.portcullis_counters VALUES ('433738ddd719c207:b1ebec32168c78df4cb38bacb8978d24598762d900000ceb2d087b6b6446e906', 0, 1797835024174);
INSERT INTO public.portcullis_counters VALUES ('433738ddd719c207:3a6fb00dbee4ef7fa89c990cff5282c0d6aecb320d1541dcdc44eacb70916a27', 0, 1797835025128);
INSERT INTO public.portcullis_counters VALUES ('f7d8b15b0ee4b279:19715cb1cea0d4934fa694b0423c33ddd6c32ff0aee81d2fe78524bbe1528884', 0, 1797835625177);
INSERT INTO public.portcullis_counters VALUES ('ef696a9a8c907d26:882704996deded13b0c5e7414012aca0ea4752630120e3bbae05ce26da811b14', 0, 1797835620304);
INSERT INTO public.portcullis_counters VALUES ('70a0bf387422273f:d723268b60949279e783e0c3088cf520818ff261b46a87ab78b471e5da7b6ef7', 1, 1797834812593);
INSERT INTO public.portcullis_sessions OVERRIDING SYSTEM VALUE VALUES ('1ee85121f0f0ae07435e2de972afef76', 1, '391552c099c101b131feaf24c5795a6a15bc8ec82015424e0d2b4274a369a0bf', '4f4ee5aec8ef2f69c283a24a703cc96362bd799dbd51ee888803be4f076e2ff7', '{"format":1,"id":"1ee85121f0f0ae07435e2de972afef76","userId":"1","tokenHash":"4f4ee5aec8ef2f69c283a24a703cc96362bd799dbd51ee888803be4f076e2ff7","rotationSalt":"6e036c1fb6fb9050171125928b381538f36cd824383743526c6440cd71780609","createdAt":1797834720874,"endsAt":1800426720874,"refreshedAt":1797834720874,"expiresAt":1800426720874,"userAgent":"node","address":"127.0.0.1"}', 1800426720874);
INSERT INTO public.portcullis_sessions OVERRIDING SYSTEM VALUE VALUES ('c483267457fe6ee718948bf2f1673241', 2, 'cc11310c456c3690d5a74c23aa31cc25b4e74cdae146c71e54ad9dbc1d109fde', '062c24efc26b755a45a1382622f3d924a8f9d115ff4eeeff27e59f1208699fec', '{"format":1,"id":"c483267457fe6ee718948bf2f1673241","userId":"2","tokenHash":"062c24efc26b755a45a1382622f3d924a8f9d115ff4eeeff27e59f1208699fec","rotationSalt":"a0f075dc0eb3c6688a34d6b50df7dbcba7bbbbdd40c0d9e7ff3c86ca1bb5d3ba","createdAt":1797834722391,"endsAt":1800426722391,"refreshedAt":1797834722391,"expiresAt":1800426722391,"userAgent":"node","address":"127.0.0.1"}', 1800426722391);
INSERT INTO public.portcullis_sessions OVERRIDING SYSTEM VALUE VALUES ('bed34e1a31c24aa8d37fa6359d3da7f1', 3, 'a4aab3f1f08004e907d2357fafe74cab56359bcb32e23f52e7eb1d3a9c0a2ad3', 'e80c49fc98d46e3cc22f68fe172935031ac35d7df7f6987095447e3df62294a3', '{"format":1,"id":"bed34e1a31c24aa8d37fa6359d3da7f1","userId":"3","tokenHash":"e80c49fc98d46e3cc22f68fe172935031ac35d7df7f6987095447e3df62294a3","rotationSalt":"f3735d65a57daafc57f6b58389e3f0cdf6883c7c2858cedbc9fae3ced963b6f3","createdAt":1797834723755,"endsAt":1800426723755,"refreshedAt":1797834723755,"expiresAt":1800426723755,"userAgent":"node","address":"127.0.0.1"}', 1800426723755);
INSERT INTO public.portcullis_sessions OVERRIDING SYSTEM VALUE VALUES ('b814adb2f952cae3a7355020ead90005', 5, 'd10a4bc9e0c1fa4e8f3d7ce2512b8756e47ca5fa451f373c39a1431bb88db49f', '15e6449964653fec513dc54981ea16bf8a5fa547307fe6f4f2222188fcd95d20', '{"format":1,"id":"b814adb2f952cae3a7355020ead90005","userId":"5","tokenHash":"15e6449964653fec513dc54981ea16bf8a5fa547307fe6f4f2222188fcd95d20","rotationSalt":"3112d491cc210e25758ac81deb11e216408c0af5e54940a42bf9319794497e88","createdAt":1797834725319,"endsAt":1800426725319,"refreshedAt":1797834725319,"expiresAt":1800426725319,"userAgent":"node","address":"127.0.0.1"}', 1800426725319);
INSERT INTO public.repositories OVERRIDING SYSTEM VALUE VALUES (2, 1, 'showcase', '', '', true, false, 0);
INSERT INTO public.repositories OVERRIDING SYSTEM VALUE VALUES (1, 1, 'vault', 'Private', '# Vault 🔒
', false, true, 2);
INSERT INTO public.repository_groups VALUES (1, 1, 'maintainer');
INSERT INTO public.repository_members VALUES (1, 1, 'admin');
INSERT INTO public.repository_members VALUES (2, 1, 'admin');
INSERT INTO public.repository_members VALUES (2, 3, 'editor');
INSERT INTO public.subgroups VALUES (1, 2);
INSERT INTO public.users OVERRIDING SYSTEM VALUE VALUES (1, 'ana', 'ana@example.com', '$2b$10$2ZZ0c9h7d6SS78qkBUCHWOIikmCPbNBdEQa/2WKqf6GBxG5U4PCMW', false, false, false);
INSERT INTO public.users OVERRIDING SYSTEM VALUE VALUES (2, 'ben', 'ben@example.com', '$2b$10$yEUCzyCb9.ue5nvB4mg.P.ISSQ72rt3MdkbMxYk.Bp.QHRAe.wd2O', false, false, false);
INSERT INTO public.users OVERRIDING SYSTEM VALUE VALUES (3, 'cho', 'cho@example.com', '$2b$10$y5D9Lm8KqtjISfDP2/tqiuob.KDOWQVmTI7etRL.T65Kk08QSGnjS', false, false, false);
INSERT INTO public.users OVERRIDING SYSTEM VALUE VALUES (5, 'eli', 'eli@example.com', '$2b$10$A9V4XnPTzJ580Y5m8.qA4.DX2gbKRLQcHlYUVWUWk672lAAkKBd76', true, false, false);
INSERT INTO public.users OVERRIDING SYSTEM VALUE VALUES (4, 'dee', 'dee@example.com', '$2b$10$JXjmk9pK/6ukRPkbUjR2T.M.f.4.u.cUKM//EUJs2nIsOSNvhXRPS', false, true, false);
SELECT pg_catalog.setval('public.comments_id_seq', 1, true);
SELECT pg_catalog.setval('public.custom_roles_id_seq', 1, true);
SELECT pg_catalog.setval('public.groups_id_seq', 2, true);
SELECT pg_catalog.setval('public.issues_id_seq', 2, true);
SELECT pg_catalog.setval('public.jobs_id_seq', 1, true);
SELECT pg_catalog.setval('public.organizations_id_seq', 1, true);
SELECT pg_catalog.setval('public.portcullis_sessions_arrival_seq', 5, true);
SELECT pg_catalog.setval('public.repositories_id_seq', 3, true);
SELECT pg_catalog.setval('public.users_id_seq', 5, true);
ALTER TABLE ONLY public.comments
    ADD CONSTRAINT comments_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.custom_role_permissions
    ADD CONSTRAINT custom_role_permissions_key PRIMARY KEY (custom_role_id, subject, action);
ALTER TABLE ONLY public.custom_roles
    ADD CONSTRAINT custom_roles_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.group_members
    ADD CONSTRAINT group_members_key PRIMARY KEY (group_id, user_id);
ALTER TABLE ONLY public.groups
    ADD CONSTRAINT groups_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.installation
    ADD CONSTRAINT installation_pkey PRIMARY KEY (only_row);
ALTER TABLE ONLY public.issues
    ADD CONSTRAINT issues_number UNIQUE (repository_id, number);
ALTER TABLE ONLY public.issues
    ADD CONSTRAINT issues_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT jobs_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.kysely_migration_lock
    ADD CONSTRAINT kysely_migration_lock_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.kysely_migration
    ADD CONSTRAINT kysely_migration_pkey PRIMARY KEY (name);
ALTER TABLE ONLY public.organization_members
    ADD CONSTRAINT organization_members_key PRIMARY KEY (organization_id, user_id);
ALTER TABLE ONLY public.organizations
    ADD CONSTRAINT organizations_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.portcullis_counters
    ADD CONSTRAINT portcullis_counters_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.portcullis_sessions
    ADD CONSTRAINT portcullis_sessions_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.portcullis_tickets
    ADD CONSTRAINT portcullis_tickets_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.repositories
    ADD CONSTRAINT repositories_pkey PRIMARY KEY (id);
ALTER TABLE ONLY public.repository_groups
    ADD CONSTRAINT repository_groups_key PRIMARY KEY (repository_id, group_id);
ALTER TABLE ONLY public.repository_members
    ADD CONSTRAINT repository_members_key PRIMARY KEY (repository_id, user_id);
ALTER TABLE ONLY public.subgroups
    ADD CONSTRAINT subgroups_key PRIMARY KEY (group_id, subgroup_id);
ALTER TABLE ONLY public.users
    ADD CONSTRAINT users_pkey PRIMARY KEY (id);
CREATE INDEX comments_author_id ON public.comments USING btree (author_id);
CREATE INDEX comments_issue_id ON public.comments USING btree (issue_id, id);
CREATE UNIQUE INDEX custom_roles_name ON public.custom_roles USING btree (organization_id, lower(name));
CREATE INDEX custom_roles_organization_id ON public.custom_roles USING btree (organization_id, id);
CREATE INDEX group_members_user_id ON public.group_members USING btree (user_id, organization_id);
CREATE INDEX groups_custom_role_id ON public.groups USING btree (custom_role_id);
CREATE UNIQUE INDEX groups_name ON public.groups USING btree (organization_id, lower(name));
CREATE INDEX groups_organization_id ON public.groups USING btree (organization_id, id);
CREATE INDEX issues_creator_id ON public.issues USING btree (creator_id, id);
CREATE INDEX issues_repository_id ON public.issues USING btree (repository_id, id);
CREATE INDEX jobs_repository_id ON public.jobs USING btree (repository_id, id);
CREATE INDEX organization_members_custom_role_id ON public.organization_members USING btree (custom_role_id);
CREATE INDEX organization_members_user_id ON public.organization_members USING btree (user_id);
CREATE UNIQUE INDEX organizations_name ON public.organizations USING btree (lower(name));
CREATE INDEX portcullis_counters_expires_at ON public.portcullis_counters USING btree (expires_at);
CREATE INDEX portcullis_sessions_expires_at ON public.portcullis_sessions USING btree (expires_at);
CREATE INDEX portcullis_sessions_user_digest ON public.portcullis_sessions USING btree (user_digest);
CREATE INDEX portcullis_tickets_expires_at ON public.portcullis_tickets USING btree (expires_at);
CREATE UNIQUE INDEX repositories_name ON public.repositories USING btree (organization_id, lower(name));
CREATE INDEX repositories_organization_id ON public.repositories USING btree (organization_id, id);
CREATE INDEX repositories_public ON public.repositories USING btree (public, id);
CREATE INDEX repository_groups_group_id ON public.repository_groups USING btree (group_id);
CREATE INDEX repository_members_user_id ON public.repository_members USING btree (user_id);
CREATE INDEX subgroups_subgroup_id ON public.subgroups USING btree (subgroup_id);
CREATE UNIQUE INDEX users_email ON public.users USING btree (lower(email));
CREATE INDEX users_site_admin ON public.users USING btree (site_admin);
CREATE UNIQUE INDEX users_username ON public.users USING btree (lower(username));
ALTER TABLE ONLY public.comments
    ADD CONSTRAINT comments_author_id_fkey FOREIGN KEY (author_id) REFERENCES public.users(id);
ALTER TABLE ONLY public.comments
    ADD CONSTRAINT comments_issue_id_fkey FOREIGN KEY (issue_id) REFERENCES public.issues(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.custom_role_permissions
    ADD CONSTRAINT custom_role_permissions_custom_role_id_fkey FOREIGN KEY (custom_role_id) REFERENCES public.custom_roles(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.custom_roles
    ADD CONSTRAINT custom_roles_organization_id_fkey FOREIGN KEY (organization_id) REFERENCES public.organizations(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.group_members
    ADD CONSTRAINT group_members_group_id_fkey FOREIGN KEY (group_id) REFERENCES public.groups(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.group_members
    ADD CONSTRAINT group_members_membership FOREIGN KEY (organization_id, user_id) REFERENCES public.organization_members(organization_id, user_id) ON DELETE CASCADE;
ALTER TABLE ONLY public.groups
    ADD CONSTRAINT groups_custom_role_id_fkey FOREIGN KEY (custom_role_id) REFERENCES public.custom_roles(id) ON DELETE SET NULL;
ALTER TABLE ONLY public.groups
    ADD CONSTRAINT groups_organization_id_fkey FOREIGN KEY (organization_id) REFERENCES public.organizations(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.issues
    ADD CONSTRAINT issues_creator_id_fkey FOREIGN KEY (creator_id) REFERENCES public.users(id);
ALTER TABLE ONLY public.issues
    ADD CONSTRAINT issues_repository_id_fkey FOREIGN KEY (repository_id) REFERENCES public.repositories(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT jobs_creator_id_fkey FOREIGN KEY (creator_id) REFERENCES public.users(id);
ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT jobs_repository_id_fkey FOREIGN KEY (repository_id) REFERENCES public.repositories(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.organization_members
    ADD CONSTRAINT organization_members_custom_role_id_fkey FOREIGN KEY (custom_role_id) REFERENCES public.custom_roles(id) ON DELETE SET NULL;
ALTER TABLE ONLY public.organization_members
    ADD CONSTRAINT organization_members_organization_id_fkey FOREIGN KEY (organization_id) REFERENCES public.organizations(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.organization_members
    ADD CONSTRAINT organization_members_user_id_fkey FOREIGN KEY (user_id) REFERENCES public.users(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.repositories
    ADD CONSTRAINT repositories_organization_id_fkey FOREIGN KEY (organization_id) REFERENCES public.organizations(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.repository_groups
    ADD CONSTRAINT repository_groups_group_id_fkey FOREIGN KEY (group_id) REFERENCES public.groups(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.repository_groups
    ADD CONSTRAINT repository_groups_repository_id_fkey FOREIGN KEY (repository_id) REFERENCES public.repositories(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.repository_members
    ADD CONSTRAINT repository_members_repository_id_fkey FOREIGN KEY (repository_id) REFERENCES public.repositories(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.repository_members
    ADD CONSTRAINT repository_members_user_id_fkey FOREIGN KEY (user_id) REFERENCES public.users(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.subgroups
    ADD CONSTRAINT subgroups_group_id_fkey FOREIGN KEY (group_id) REFERENCES public.groups(id) ON DELETE CASCADE;
ALTER TABLE ONLY public.subgroups
    ADD CONSTRAINT subgroups_subgroup_id_fkey FOREIGN KEY (subgroup_id) REFERENCES public.groups(id) ON DELETE CASCADE;
