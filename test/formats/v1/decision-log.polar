actor User {}

resource Org {
  roles = ["member"];
}

resource Repo {
  roles = ["admin"];
  permissions = ["read", "delete", "borrow", "open", "rank", "follow"];
  relations = { org: Org };

  "read" if "admin" or "member" on "org" or is_public(resource, true);
  "delete" if "admin" and not is_locked(resource);
}

has_permission(user: User, "borrow", repo: Repo) if lease(user, repo, end) and @current_unix_time < end;
has_permission(user: User, "open", repo: Repo) if holds_key(user, key) and has_lock(repo, key);
has_permission(user: User, "rank", _: Repo) if has_level(user, level) and level > 3;
has_permission(user: User, "follow", repo: Repo) if has_tag(repo, tag) and likes(user, tag);

allow(actor, action, resource) if has_permission(actor, action, resource);
allow("cron", "run", job: Integer) if job < 0;
allow(true, "run", _: String);
