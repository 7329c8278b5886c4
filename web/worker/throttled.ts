/** Runs the action soon after each call, but no oftener than once in that time. */
export function throttled(milliseconds: number, action: () => void): () => void {
  let isDue = false;
  let last = -Infinity;
  return () => {
    if (isDue) return;
    isDue = true;
    setTimeout(
      () => {
        isDue = false;
        last = performance.now();
        action();
      },
      Math.max(0, last + milliseconds - performance.now()),
    );
  };
}
