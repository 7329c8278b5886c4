export const failuresOf = ({ places }) => places.flatMap(({ failures }) => failures);

/** By the name of each call, the errnos that were tried. */
export function errnosOf({ places }) {
  const tried = {};
  for (const { name, failures } of places)
    tried[name] = [...new Set([...(tried[name] ?? []), ...failures.map(({ errno }) => errno)])].sort(
      (a, b) => (a < b ? -1 : 1),
    );
  return Object.fromEntries(Object.entries(tried).map(([name, errnos]) => [name, errnos.join(' ')]));
}
