// The autosave in the browser's storage. Its caller is src/app/host/browser/autosave.rs.
//
// Like a desktop window, each open tab has a numbered slot, which lasts. A tab that shows a link's model only reads its
// slot, and writes to storage that survives a reload but not the tab. So a link never replaces the user's own work.

import { download } from "./host.js";

const SLOTS = 16;
const LAST_SLOT = "mfng.slot";
const VISITED_LINK = "mfng.link";
const VISIT = "mfng.link-session";
let slotKey = "mfng.session-1";

/** Resolves to whether the lock was had. It is then held until the page goes. */
function lock(name, options) {
  return new Promise((resolve) => {
    const hold = (held) => {
      resolve(held !== null);
      return held && new Promise(() => {});
    };
    navigator.locks.request(name, options, hold).catch(() => resolve(false));
  });
}

/** Takes the slot that this tab had before a reload, or else the first that no other tab has. */
export async function claimSlot() {
  try {
    // Pages served by plain http have no locks, and their tabs share the first slot.
    if (!navigator.locks) return;
    const last = sessionStorage.getItem(LAST_SLOT);
    // The page before the reload may take a moment to let go.
    if (last && (await lock(last, { signal: AbortSignal.timeout(500) }))) return (slotKey = last);
    for (let number = 1; number <= SLOTS; number++) {
      slotKey = `mfng.session-${number}`;
      if (await lock(slotKey, { ifAvailable: true })) return sessionStorage.setItem(LAST_SLOT, slotKey);
    }
  } catch {
    // Storage is forbidden. Slot's constructor finds that too, and the explorer then says so.
  }
}

export function hasVisited() {
  try {
    return sessionStorage.getItem(VISITED_LINK) === location.hash;
  } catch {
    return false;
  }
}

export class Slot {
  constructor(isVisiting) {
    // Kept, because the address changes before the page is left for another link.
    this.link = isVisiting ? location.hash : null;
    [this.storage, this.key] = isVisiting && hasVisited() ? [sessionStorage, VISIT] : [localStorage, slotKey];
  }

  read() {
    return this.storage.getItem(this.key) ?? undefined;
  }

  write(text) {
    if (this.link === null) return localStorage.setItem(slotKey, text);
    sessionStorage.setItem(VISIT, text);
    sessionStorage.setItem(VISITED_LINK, this.link);
  }

  /** Returns the name of the download. */
  downloadDamaged() {
    const name = "damaged-autosave.json";
    download(name, new Blob([this.read()]));
    this.storage.removeItem(this.key);
    return name;
  }
}
