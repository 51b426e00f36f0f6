// Works out the budget without floating point, as routing/budget.py does. Times are milliseconds.

/** Returns the decimal that was typed for a number, as [numerator, denominator]. */
function asTyped(number) {
  const [digits, exponent = "0"] = String(number).split("e");
  const [whole, decimals = ""] = digits.split(".");
  const power = BigInt(exponent) - BigInt(decimals.length);
  const numerator = BigInt(whole + decimals);
  return power < 0n ? [numerator, 10n ** -power] : [numerator * 10n ** power, 1n];
}

/**
 * Returns the greatest total time that a detour allows.
 * @param {{epsilon?: number, detour?: number}} detour A share of the shortest time, or seconds.
 * @param {number} shortest
 */
export function budgetOf({ epsilon, detour }, shortest) {
  const [numerator, denominator] = asTyped(detour ?? epsilon);
  const unit = detour === undefined ? BigInt(shortest) : 1000n;
  return shortest + Number((numerator * unit) / denominator);
}

/** Returns the most preferred route of a front that fits a budget. */
export function bestWithin(front, budget) {
  return front.findLast((route) => route.total <= budget);
}

/**
 * Returns the detour with the fewest decimals that selects a route of the front.
 * It counts in `unit`s of time: the shortest time for ε, 60,000 for minutes.
 */
export function shortestDecimalFor(front, index, unit) {
  if (index === 0) return 0;
  const [low, high] = [index, index + 1].map((i) => front[i]?.total - front[0].total);
  const size = BigInt(unit);
  for (let places = 1n; ; places += 1n) {
    const scale = 10n ** places;
    const digits = (BigInt(low) * scale + size - 1n) / size;
    if (index === front.length - 1 || (digits * size) / scale < high) {
      return Number(`${digits}e-${places}`);
    }
  }
}
