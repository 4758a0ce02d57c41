import { setTimeout } from 'node:timers/promises';
import { CHANGES } from './changes.js';
import { diceFor } from './dice.js';
import { permissionsOf } from './model.js';
import { VISITS } from './visits.js';

/** After each change, so that most requests overlap none and have just one right answer. */
const pause = () => setTimeout(40);
const WARM_UP_TURNS = 60;

/** Everybody's requests, each judged as it is answered. The first wrong answer ends it. */
export class Traffic {
  counts = { requests: 0, withOneRightStatus: 0, changes: 0, logins: 0, refreshes: 0, statuses: {} };
  #isOver = false;

  constructor(world, seed) {
    Object.assign(this, { world, seed });
  }

  /** Runs while `meanwhile` does. Each visitor has two requests under way, so some overlap their own logout. */
  async run(meanwhile) {
    const { visitors, organizations } = this.world;
    await this.#warmUp();
    const stop = new AbortController();
    const loops = [
      ...organizations.map((each) => this.#repeat(each.owner.name, (dice) => this.#change(each, dice).then(pause))),
      ...visitors.map((each) => this.#repeat(`${each.name} 1`, (dice) => this.#visit(each, dice))),
      ...visitors.map((each) => this.#repeat(`${each.name} 2`, (dice) => this.#visitOrRenew(each, dice))),
    ];
    try {
      await Promise.race([meanwhile(stop.signal), ...loops]);
    } finally {
      this.#isOver = true;
      stop.abort();
      await Promise.allSettled(loops);
    }
    await Promise.all(loops);
  }

  /** One request at a time. A process stalls while it first translates a question, and a crowd could then time out. */
  async #warmUp() {
    const { visitors, organizations } = this.world;
    const dice = diceFor(this.seed, 'warm-up');
    for (let turn = 0; turn < WARM_UP_TURNS; turn++) {
      await this.#change(dice.pick(organizations), dice);
      await this.#visit(dice.pick(visitors), dice);
    }
  }

  async #repeat(name, step) {
    const dice = diceFor(this.seed, name);
    while (!this.#isOver) await step(dice);
  }

  async #change({ id, owner, history }, dice) {
    const usernames = this.world.visitors.map(({ name }) => name);
    const change = dice.pick(CHANGES)({ id, state: history.latest, dice, usernames });
    if (!change) return;
    await history.change(change.edit, () => owner.must(change.route, change.body));
    this.counts.changes++;
    if (dice.oneIn(50)) await owner.refresh();
  }

  async #visitOrRenew(person, dice) {
    if (dice.oneIn(40)) {
      await person.logOut();
      const { status } = await person.send('POST /auth/refresh', { refreshToken: person.session.refreshToken });
      if (status !== 401) throw new Error(`${person.name}: a refresh after the logout answered ${status}`);
      await person.logIn();
      this.counts.logins++;
    } else if (dice.oneIn(10)) {
      await person.refresh();
      this.counts.refreshes++;
    } else {
      await this.#visit(person, dice);
    }
  }

  async #visit(person, dice) {
    const { visitors, organizations } = this.world;
    const repository = dice.pick(dice.pick(organizations).repositories);
    const visit = dice.pick(VISITS)({ person, other: dice.pick(visitors), organizations, repository });
    const session = (dice.oneIn(20) && person.formerSession) || person.session;

    const sessionStates = session.history.watch();
    const states = new Map(organizations.map(({ id, history }) => [id, history.watch()]));
    const { status, body } = await person.send(visit.route, visit.body, { session });
    const met = ({ id, organizationId }) => {
      const statesMet = states.get(organizationId);
      return statesMet().map((state) => permissionsOf(state, person.name, id));
    };

    const permissible = new Set(sessionStates().flatMap(({ isLive }) => (isLive ? visit.statuses(met) : [401])));
    if (!permissible.has(status) || (status < 300 && visit.isRight?.(body, met) === false)) {
      const wrong = { status, body, permissible: [...permissible], permissions: met(repository) };
      throw new Error(`${person.name}: ${visit.route} was answered wrongly: ${JSON.stringify(wrong)}`);
    }
    if (status < 300) visit.onSuccess?.();

    this.counts.requests++;
    this.counts.statuses[status] = (this.counts.statuses[status] ?? 0) + 1;
    if (permissible.size === 1) this.counts.withOneRightStatus++;
  }
}
