# Who may do what in GitCloud.
#
# This file holds the rules. The facts that they read (is_assigned, has_group, has_relation, exists, ...) are rows of
# GitCloud's own tables: src/access/facts.ts says which.

# ---- People and groups -----------------------------------------------------------------------------------------------

global {
  roles = ["site_admin"];
}

actor User {
  permissions = ["read", "read_profile", "administer"];

  "read" if exists(resource);
  "read_profile" if global "site_admin" and exists(resource);
}

has_permission(user: User, "read_profile", user);

# Not their own account, so a site administrator cannot lock themselves out.
has_permission(admin: User, "administer", user: User) if
  has_role(admin, "site_admin") and
  exists(user) and
  admin != user;

actor Group {
  permissions = ["read", "view_members", "manage", "assign_role"];
  relations = { organization: Organization };

  "read" if "view_members" or "manage" or "assign_role";
  "view_members" if "view_members" on "organization";
  "manage" if "manage_groups" on "organization";
  "assign_role" if "manage_members" on "organization";
}

# What is assigned to a group is assigned to the people and groups in it, to any depth. A cycle does no harm.
is_assigned(actor: Actor, role, resource: Resource) if
  group matches Group and
  has_group(actor, group) and
  is_assigned(group, role, resource);

has_role(actor: Actor, role: String, resource: Resource) if
  is_assigned(actor, role, resource);

# ---- Organizations ---------------------------------------------------------------------------------------------------

resource Organization {
  roles = ["member", "admin"];
  permissions = [
    "read", "read_details", "view_members", "create_repositories",
    "update", "delete", "manage_members", "manage_groups", "manage_roles", "set_default_role"
  ];

  # Without `exists`, these two would hold for any id at all, and a missing organization would not be a 404.
  "read" if exists(resource);
  "admin" if global "site_admin" and exists(resource);

  "member" if "admin";

  "read_details" if "member";
  "view_members" if "member";
  "create_repositories" if "member";

  permission if "admin";
}

# ---- Repositories ----------------------------------------------------------------------------------------------------

resource Repository {
  roles = ["reader", "editor", "maintainer", "admin"];
  permissions = [
    "read", "create_issues",
    "write", "manage_issues", "manage_jobs",
    "view_members", "delete_unprotected",
    "update", "delete", "invite", "manage_members"
  ];
  relations = { organization: Organization };

  "reader" if "member" on "organization";
  "admin" if "admin" on "organization";

  "reader" if "editor";
  "editor" if "maintainer";
  "maintainer" if "admin";

  "read" if "reader";
  "create_issues" if "reader";

  "write" if "editor";
  "manage_issues" if "editor";
  "manage_jobs" if "editor";

  "view_members" if "maintainer";
  "delete_unprotected" if "maintainer";

  permission if "admin";

  "delete" if "delete_unprotected" and is_protected(resource, false);
}

# Anyone may read a public repository. That is not theirs to grant, since a role would outlast its being public, so it
# does not count when two actors are compared (see the last section).
has_permission(_actor: Actor, "read", repository: Repository) if
  is_public(repository, true) and
  not is_scope(_);

# Members hold their organization's default role on all of its repositories.
has_role(actor: Actor, role: String, repository: Repository) if
  organization matches Organization and
  has_relation(repository, "organization", organization) and
  has_default_role(organization, role) and
  has_role(actor, "member", organization);

# ---- What repositories contain ---------------------------------------------------------------------------------------
#
# These build on the parent's permissions, not its roles, so they serve public repositories and custom roles too.
# Having made something counts only while one can still read it.

resource Issue {
  permissions = ["read", "comment", "close", "moderate"];
  relations = { repository: Repository, creator: User };

  "read" if "read" on "repository";
  "comment" if "read" and is_closed(resource, false);
  "moderate" if "read" and "manage_issues" on "repository";
  "close" if "moderate";
  "close" if "read" and "creator";
}

resource Comment {
  permissions = ["read", "update", "delete"];
  relations = { issue: Issue, author: User };

  "read" if "read" on "issue";
  "update" if "author" and "comment" on "issue";
  "delete" if "author" and "read";
  "delete" if "moderate" on "issue";
}

resource Job {
  permissions = ["read", "cancel"];
  relations = { repository: Repository };

  "read" if "read" on "repository";
  "cancel" if "read" and "manage_jobs" on "repository";
}

# ---- Custom roles ----------------------------------------------------------------------------------------------------
#
# An organization defines them at run time. Each grants what it lists, in that organization, and implies no other role.

resource CustomRole {
  permissions = ["read"];
  relations = { organization: Organization };

  "read" if "view_members" on "organization";
}

has_custom_role(actor: Actor, role: CustomRole, organization: Organization) if
  is_assigned(actor, role, organization) and
  has_relation(role, "organization", organization);

has_permission(actor: Actor, action: String, organization: Organization) if
  has_custom_role(actor, role, organization) and
  grants_permission(role, "organization", action);

has_permission(actor: Actor, action: String, repository: Repository) if
  has_relation(repository, "organization", organization) and
  has_custom_role(actor, role, organization) and
  grants_permission(role, "repository", action);

# ---- Nobody grants, or takes away, more than they hold ---------------------------------------------------------------
#
# A user "matches" another actor if they can do all that the other can, within an organization or a repository. That
# scope is sent with the question, as a context fact. Since the rules above are what is compared, there is no second
# list of what each role is worth.

allow(actor: Actor, action: String, resource: Resource) if
  has_permission(actor, action, resource);

allow(user: User, "match", other: Actor) if
  is_scope(scope) and
  (scope matches Organization or scope matches Repository) and
  not falls_short(user, other);

# Two things keep the question small enough to be one SQL statement. The permissions are named first. And a double
# negative is one test, where the bare condition would repeat all that follows it for each way in which it can hold.
falls_short(user: User, other: Actor) if
  organization matches Organization and
  is_scope(organization) and
  is_weighed(action, organization) and
  is_outdone(user, other, action, organization);

falls_short(user: User, other: Actor) if
  is_compared(repository, other) and
  is_weighed(action, repository) and
  is_outdone(user, other, action, repository);

# Anyone could hand out a permission that was missing here, so GitCloud does not start if one is.
is_weighed(action: String, _: Organization) if
  action in [
    "read", "read_details", "view_members", "create_repositories",
    "update", "delete", "manage_members", "manage_groups", "manage_roles", "set_default_role"
  ];

is_weighed(action: String, _: Repository) if
  action in [
    "read", "create_issues", "write", "manage_issues", "manage_jobs", "view_members", "delete_unprotected",
    "update", "delete", "invite", "manage_members"
  ];

# The scope is one repository, or an organization with all of them.
is_compared(repository: Repository, _other: Actor) if
  is_scope(repository);

is_compared(repository: Repository, other: Actor) if
  has_relation(repository, "organization", organization) and
  is_scope(organization) and
  not is_like_any_other(repository, other);

# AnyRepository, below, stands in for all those in which the other actor has no role of their own.
is_like_any_other(repository: Repository, other: Actor) if
  not repository matches AnyRepository and
  not is_assigned(other, _, repository);

is_outdone(user: User, other: Actor, action: String, resource: Resource) if
  not lacks(other, action, resource) and
  lacks(user, action, resource);

lacks(actor: Actor, action: String, resource: Resource) if
  not has_permission(actor, action, resource);

# To weigh a role, the question gives it to this imaginary actor, who has nothing else.
actor Newcomer {}

# Every organization has one of these: private, protected and without roles of its own. What someone may do there, they
# may do in all of the organization's repositories, including those that it has yet to create.
resource AnyRepository extends Repository {}
