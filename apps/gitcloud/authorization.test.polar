# Tests of authorization.polar. The application does not load this file; `npm test` gives both to `portcullis test`.
# `iff` gives every action that is allowed, so each such line also denies all the others.

# Acme has an admin, a member and a private, protected repository. Zed is a stranger, and runs another organization.
test fixture acme {
  exists(User{"ada"});
  exists(User{"max"});
  exists(User{"zed"});
  exists(Organization{"acme"});
  exists(Organization{"zenith"});
  is_assigned(User{"ada"}, "admin", Organization{"acme"});
  is_assigned(User{"max"}, "member", Organization{"acme"});
  is_assigned(User{"zed"}, "admin", Organization{"zenith"});

  has_relation(Repository{"anvil"}, "organization", Organization{"acme"});
  is_public(Repository{"anvil"}, false);
  is_protected(Repository{"anvil"}, true);
  has_relation(AnyRepository{"acme"}, "organization", Organization{"acme"});
}

test fixture collaborators {
  fixture acme;
  is_assigned(User{"reader"}, "reader", Repository{"anvil"});
  is_assigned(User{"editor"}, "editor", Repository{"anvil"});
  is_assigned(User{"maintainer"}, "maintainer", Repository{"anvil"});
  is_assigned(User{"owner"}, "admin", Repository{"anvil"});
}

# ---- People and groups -----------------------------------------------------------------------------------------------

test "anyone sees that a user exists, and only they see their profile" {
  setup { fixture acme; }
  assert allow(User{"max"}, action: String, User{"max"}) iff action in ["read", "read_profile"];
  assert allow(User{"ada"}, action: String, User{"max"}) iff action in ["read"];
  assert_not allow(User{"ada"}, _, User{"nobody"});
}

test "a site administrator runs everything that exists, but not their own account" {
  setup {
    fixture acme;
    exists(User{"root"});
    has_role(User{"root"}, "site_admin");
  }
  assert allow(User{"root"}, action: String, User{"max"}) iff action in ["read", "read_profile", "administer"];
  assert allow(User{"root"}, action: String, User{"root"}) iff action in ["read", "read_profile"];
  assert allow(User{"root"}, "delete", Organization{"acme"});
  assert allow(User{"root"}, "delete", Repository{"anvil"});
  assert_not allow(User{"root"}, _, User{"nobody"});
  assert_not allow(User{"root"}, _, Organization{"nowhere"});
}

test "members see their organization's groups, and admins manage them" {
  setup {
    fixture acme;
    has_relation(Group{"team"}, "organization", Organization{"acme"});
  }
  assert allow(User{"max"}, action: String, Group{"team"}) iff action in ["read", "view_members"];
  assert allow(User{"ada"}, action: String, Group{"team"}) iff action in ["read", "view_members", "manage", "assign_role"];
  assert_not allow(User{"zed"}, _, Group{"team"});
}

test "a group's role reaches down through nested groups, and not up" {
  setup {
    fixture acme;
    is_assigned(Group{"backend"}, "editor", Repository{"anvil"});
    has_group(Group{"backend"}, Group{"engineering"});
    has_group(Group{"storage"}, Group{"backend"});
    has_group(User{"inner"}, Group{"storage"});
    has_group(User{"outer"}, Group{"engineering"});
  }
  assert allow(User{"inner"}, "write", Repository{"anvil"});
  assert_not allow(User{"inner"}, "view_members", Repository{"anvil"});
  assert_not allow(User{"outer"}, _, Repository{"anvil"});
}

test "a cycle of groups grants what is assigned in it, and no more" {
  setup {
    fixture acme;
    has_group(User{"looped"}, Group{"a"});
    has_group(Group{"a"}, Group{"b"});
    has_group(Group{"b"}, Group{"a"});
    is_assigned(Group{"b"}, "reader", Repository{"anvil"});
  }
  assert allow(User{"looped"}, action: String, Repository{"anvil"}) iff action in ["read", "create_issues"];
}

# ---- Organizations and repositories ----------------------------------------------------------------------------------

test "each role in an organization has its own actions" {
  setup { fixture acme; }
  assert allow(User{"zed"}, action: String, Organization{"acme"}) iff action in ["read"];
  assert allow(User{"max"}, action: String, Organization{"acme"}) iff action in [
    "read", "read_details", "view_members", "create_repositories"
  ];
  assert allow(User{"ada"}, action: String, Organization{"acme"}) iff action in [
    "read", "read_details", "view_members", "create_repositories",
    "update", "delete", "manage_members", "manage_groups", "manage_roles", "set_default_role"
  ];
  assert_not allow(User{"ada"}, _, Organization{"nowhere"});
}

test "each role on a repository adds to the one below it" {
  setup { fixture collaborators; }
  assert allow(User{"reader"}, action: String, Repository{"anvil"}) iff action in ["read", "create_issues"];
  assert allow(User{"editor"}, action: String, Repository{"anvil"}) iff action in [
    "read", "create_issues", "write", "manage_issues", "manage_jobs"
  ];
  assert allow(User{"maintainer"}, action: String, Repository{"anvil"}) iff action in [
    "read", "create_issues", "write", "manage_issues", "manage_jobs", "view_members", "delete_unprotected"
  ];
  assert allow(User{"owner"}, action: String, Repository{"anvil"}) iff action in [
    "read", "create_issues", "write", "manage_issues", "manage_jobs", "view_members", "delete_unprotected",
    "update", "delete", "invite", "manage_members"
  ];
  assert allow(User{"owner"}, action: String, Organization{"acme"}) iff action in ["read"];
}

test "roles in an organization carry over to its repositories alone" {
  setup { fixture acme; }
  assert allow(User{"max"}, action: String, Repository{"anvil"}) iff action in ["read", "create_issues"];
  assert has_role(User{"ada"}, role: String, Repository{"anvil"}) iff role in ["reader", "editor", "maintainer", "admin"];
  assert_not allow(User{"zed"}, _, Repository{"anvil"});
}

test "a maintainer deletes only what is known to be unprotected" {
  setup {
    fixture collaborators;
    is_protected(Repository{"scratch"}, false);
    is_assigned(User{"maintainer"}, "maintainer", Repository{"scratch"});
    is_assigned(User{"editor"}, "editor", Repository{"scratch"});
    is_assigned(User{"maintainer"}, "maintainer", Repository{"unmarked"});
  }
  assert allow(User{"maintainer"}, "delete", repository: Repository) iff repository in [Repository{"scratch"}];
  assert_not allow(User{"editor"}, "delete", Repository{"scratch"});
}

test "anyone reads a public repository and its issues, and changes nothing" {
  setup {
    is_public(Repository{"docs"}, true);
    has_relation(Issue{"typo"}, "repository", Repository{"docs"});
    is_closed(Issue{"typo"}, false);
  }
  assert allow(User{"zed"}, action: String, Repository{"docs"}) iff action in ["read"];
  assert allow(User{"zed"}, action: String, Issue{"typo"}) iff action in ["read", "comment"];
}

test "the default role is for members only" {
  setup {
    fixture collaborators;
    has_default_role(Organization{"acme"}, "editor");
  }
  assert has_role(User{"max"}, role: String, Repository{"anvil"}) iff role in ["reader", "editor"];
  assert_not allow(User{"reader"}, "write", Repository{"anvil"});
  assert_not allow(User{"zed"}, _, Repository{"anvil"});
}

# ---- What repositories contain ---------------------------------------------------------------------------------------

# Max opened two issues and commented on both. Zed did the same once, and has since left.
test fixture discussion {
  fixture collaborators;
  has_relation(Issue{"open"}, "repository", Repository{"anvil"});
  has_relation(Issue{"open"}, "creator", User{"max"});
  is_closed(Issue{"open"}, false);
  has_relation(Issue{"closed"}, "repository", Repository{"anvil"});
  has_relation(Issue{"closed"}, "creator", User{"max"});
  is_closed(Issue{"closed"}, true);
  has_relation(Issue{"left"}, "repository", Repository{"anvil"});
  has_relation(Issue{"left"}, "creator", User{"zed"});
  is_closed(Issue{"left"}, false);

  has_relation(Comment{"open"}, "issue", Issue{"open"});
  has_relation(Comment{"open"}, "author", User{"max"});
  has_relation(Comment{"closed"}, "issue", Issue{"closed"});
  has_relation(Comment{"closed"}, "author", User{"max"});
  has_relation(Comment{"left"}, "issue", Issue{"left"});
  has_relation(Comment{"left"}, "author", User{"zed"});
}

test "readers comment on an open issue, its creator closes it, and editors moderate" {
  setup { fixture discussion; }
  assert allow(User{"reader"}, action: String, Issue{"open"}) iff action in ["read", "comment"];
  assert allow(User{"reader"}, action: String, Issue{"closed"}) iff action in ["read"];
  assert allow(User{"max"}, action: String, Issue{"open"}) iff action in ["read", "comment", "close"];
  assert allow(User{"editor"}, action: String, Issue{"closed"}) iff action in ["read", "close", "moderate"];
}

test "only its author edits a comment, while the issue is open" {
  setup { fixture discussion; }
  assert allow(User{"max"}, action: String, Comment{"open"}) iff action in ["read", "update", "delete"];
  assert allow(User{"max"}, action: String, Comment{"closed"}) iff action in ["read", "delete"];
  assert allow(User{"reader"}, action: String, Comment{"open"}) iff action in ["read"];
  assert allow(User{"ada"}, action: String, Comment{"open"}) iff action in ["read", "delete"];
}

test "having made something counts for nothing once one cannot read it" {
  setup { fixture discussion; }
  assert_not allow(User{"zed"}, _, Issue{"left"});
  assert_not allow(User{"zed"}, _, Comment{"left"});
}

test "readers see jobs, and editors cancel them" {
  setup {
    fixture collaborators;
    has_relation(Job{"build"}, "repository", Repository{"anvil"});
  }
  assert allow(User{"reader"}, action: String, Job{"build"}) iff action in ["read"];
  assert allow(User{"editor"}, action: String, Job{"build"}) iff action in ["read", "cancel"];
  assert_not allow(User{"zed"}, _, Job{"build"});
}

# ---- Custom roles ----------------------------------------------------------------------------------------------------

test fixture recruiter {
  fixture acme;
  has_relation(CustomRole{"recruiter"}, "organization", Organization{"acme"});
  grants_permission(CustomRole{"recruiter"}, "organization", "manage_members");
  grants_permission(CustomRole{"recruiter"}, "repository", "manage_issues");
  is_assigned(User{"rae"}, CustomRole{"recruiter"}, Organization{"acme"});
}

test "a custom role grants what it lists, and implies nothing" {
  setup {
    fixture recruiter;
    has_relation(Issue{"bug"}, "repository", Repository{"anvil"});
  }
  assert allow(User{"rae"}, action: String, Organization{"acme"}) iff action in ["read", "manage_members"];
  assert allow(User{"rae"}, action: String, Repository{"anvil"}) iff action in ["manage_issues"];
  assert_not allow(User{"rae"}, _, Issue{"bug"});
}

test "a custom role is worth nothing in another organization" {
  setup {
    fixture recruiter;
    is_assigned(User{"rae"}, CustomRole{"recruiter"}, Organization{"zenith"});
    has_relation(Repository{"rocket"}, "organization", Organization{"zenith"});
  }
  assert allow(User{"rae"}, action: String, Organization{"zenith"}) iff action in ["read"];
  assert_not allow(User{"rae"}, _, Repository{"rocket"});
}

test "members see the custom roles" {
  setup { fixture recruiter; }
  assert allow(User{"max"}, action: String, CustomRole{"recruiter"}) iff action in ["read"];
  assert_not allow(User{"zed"}, _, CustomRole{"recruiter"});
}

# ---- Nobody grants, or takes away, more than they hold ---------------------------------------------------------------

test "without a scope, nobody matches anybody" {
  setup { fixture acme; }
  assert_not allow(User{"ada"}, "match", User{"max"});
}

test "nobody matches anybody in a scope of another type" {
  setup {
    fixture acme;
    is_scope(Issue{"1"});
  }
  assert_not allow(User{"max"}, "match", User{"ada"});
}

test "on a repository, one matches equal and lower roles" {
  setup {
    fixture collaborators;
    is_scope(Repository{"anvil"});
  }
  assert allow(User{"editor"}, "match", User{"reader"});
  assert allow(User{"ada"}, "match", User{"owner"});
  assert_not allow(User{"editor"}, "match", User{"maintainer"});
}

test "that a repository is public gives nobody the reading of it to grant" {
  setup {
    is_public(Repository{"docs"}, true);
    is_scope(Repository{"docs"});
    is_assigned(User{"reader"}, "reader", Repository{"docs"});
  }
  assert falls_short(User{"zed"}, User{"reader"});
  assert_not has_permission(User{"zed"}, "read", Repository{"docs"});
}

test "in an organization, an admin matches a member and not the reverse" {
  setup {
    fixture recruiter;
    is_scope(Organization{"acme"});
  }
  assert allow(User{"ada"}, "match", User{"max"});
  assert allow(User{"ada"}, "match", User{"rae"});
  assert_not allow(User{"max"}, "match", User{"ada"});
  assert_not allow(User{"rae"}, "match", User{"max"});
}

test "in an organization, what a role gives on repositories yet to be made counts" {
  setup {
    fixture acme;
    is_scope(Organization{"acme"});
    has_relation(CustomRole{"cleaner"}, "organization", Organization{"acme"});
    grants_permission(CustomRole{"cleaner"}, "repository", "delete");
    is_assigned(Newcomer{"imagined"}, CustomRole{"cleaner"}, Organization{"acme"});
    is_assigned(User{"max"}, "admin", Repository{"anvil"});
  }
  assert allow(User{"ada"}, "match", Newcomer{"imagined"});
  assert_not allow(User{"max"}, "match", Newcomer{"imagined"});
}

test "in an organization, the other's roles on its repositories count, and those elsewhere do not" {
  setup {
    fixture collaborators;
    is_scope(Organization{"acme"});
    has_relation(Repository{"rocket"}, "organization", Organization{"zenith"});
    is_assigned(User{"reader"}, "admin", Repository{"rocket"});
  }
  assert allow(User{"max"}, "match", User{"reader"});
  assert_not allow(User{"max"}, "match", User{"editor"});
}

test "a repository is compared by itself only if the other has a role of their own there" {
  setup { fixture collaborators; }
  assert is_like_any_other(Repository{"anvil"}, User{"max"});
  assert_not is_like_any_other(Repository{"anvil"}, User{"reader"});
  assert_not is_like_any_other(AnyRepository{"acme"}, User{"max"});
}
