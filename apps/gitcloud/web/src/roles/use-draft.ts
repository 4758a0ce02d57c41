import { useState } from 'react';
import type { CustomRole } from '../api/types';

/** For each role's id, the boxes that were ticked or cleared. */
type Edits = Record<number, Record<string, boolean> | undefined>;

export interface Draft {
  permissionsOf: (role: CustomRole) => string[];
  isUnsaved: (role: CustomRole) => boolean;
  set: (role: CustomRole, permission: string, isTicked: boolean) => void;
  /** Forgets the edits that the saved role reflects. Those made while it was being saved stay. */
  settle: (saved: CustomRole) => void;
}

/** Holds edits rather than whole lists, so a box that nobody touched here follows changes made elsewhere. */
export function useDraft(): Draft {
  const [edits, setEdits] = useState<Edits>({});
  return {
    permissionsOf(role) {
      const own = edits[role.id] ?? {};
      return [...new Set([...role.permissions, ...Object.keys(own)])].filter((permission) => own[permission] ?? true);
    },
    isUnsaved: (role) => unsavedEdits(edits, role).length > 0,
    set: (role, permission, isTicked) =>
      setEdits((all) => ({ ...all, [role.id]: { ...all[role.id], [permission]: isTicked } })),
    settle: (saved) => setEdits((all) => ({ ...all, [saved.id]: Object.fromEntries(unsavedEdits(all, saved)) })),
  };
}

function unsavedEdits(edits: Edits, { id, permissions }: CustomRole): [string, boolean][] {
  return Object.entries(edits[id] ?? {}).filter(([name, isTicked]) => isTicked !== permissions.includes(name));
}
