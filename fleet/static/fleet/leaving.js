// A script's navigation cancels one that the user has begun, so a script that has waited asks before it moves on.
// The page may stay all the same, as after a download, so it then offers a link.

export function watchLeaving() {
  let isLeaving = false;
  addEventListener("beforeunload", () => (isLeaving = true), { once: true });
  return () => isLeaving;
}
