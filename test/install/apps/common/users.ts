interface User {
  id: string;
  username: string;
  passwordHash: string;
  roles: string[];
}

/** Ana is the administrator. A user's id is their name. */
export class Users {
  private readonly users = new Map<string, User>();

  loadUserById(id: string): User | undefined {
    return this.users.get(id);
  }

  loadUserByUsername(username: string): User | undefined {
    return this.users.get(username);
  }

  createUser({ username, passwordHash }: Pick<User, 'username' | 'passwordHash'>): User {
    const user = { id: username, username, passwordHash, roles: username === 'ana' ? ['ADMIN'] : [] };
    this.users.set(user.id, user);
    return user;
  }
}
