/** The last year of the 1900s that has the calendar of `year`: they agree on the weekdays of 1 January and 1 March. */
export function twinYear(year: number): number {
  const weekdays = (of: number): string => [0, 2].map((month) => new Date(of, month).getDay()).join();
  let twin = 1999;
  while (weekdays(twin) !== weekdays(year)) twin--;
  return twin;
}
