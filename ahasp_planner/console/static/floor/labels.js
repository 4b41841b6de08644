// Where names go, so that none covers another or a station.

const HEIGHT = 13, CELL = 48, LONGEST = 130;
const SIDES = [[0, -1], [0, 1], [1, 0], [-1, 0], [1, -1], [-1, -1], [1, 1], [-1, 1]];
const AIR = { close: 2, loose: 12, landmarks: 26 }; // pixels around each name

/** Boxes as [left, top, right, bottom], kept by the cells that they touch. */
class Boxes {
  #cells = new Map();

  *#keys([left, top, right, bottom]) {
    for (let x = Math.floor(left / CELL); x * CELL <= right; x++) {
      for (let y = Math.floor(top / CELL); y * CELL <= bottom; y++) yield 4096 * x + y;
    }
  }

  add(box) {
    for (const key of this.#keys(box)) this.#cells.set(key, [...(this.#cells.get(key) ?? []), box]);
  }

  touch(box, air = 0) {
    const [left, top, right, bottom] = box.map((edge, n) => edge + (n < 2 ? -air : air));
    const meets = (it) => it[0] < right && left < it[2] && it[1] < bottom && top < it[3];
    return [...this.#keys([left, top, right, bottom])].some((key) => this.#cells.get(key)?.some(meets));
  }
}

const measured = new Map();
const reach = ([left, top, right, bottom], [x, y]) => Math.hypot((left + right) / 2 - x, (top + bottom) / 2 - y);

function measure(name) {
  if (!measured.has(name)) measured.set(name, [fitted(name, LONGEST), textWidth(fitted(name, LONGEST)) + 4]);
  return measured.get(name);
}

/**
 * Returns {text, box, style} for the names that find room in a picture of this `size`.
 * Each of the `groups`, in the order of their right to room, has `names` as {name, at, away}, the
 * `gap` to keep from `at`, how many `sides` may be tried, and a `style`. If they do not all fit, a few
 * are shown as landmarks, or with `allOrNone` none.
 * `stations` are their pixels, and `taken` boxes to keep clear of.
 */
export function placeLabels(groups, stations, taken, [width, height]) {
  const obstacles = new Boxes(), placed = [];
  for (const box of taken) obstacles.add(box);

  const attempt = (group, air) => {
    const { names, gap, sides, style } = group;
    const others = new Boxes(), found = [];
    for (const { box } of placed) others.add(box);
    const isFree = (box) => box[0] >= 0 && box[1] >= 0 && box[2] <= width && box[3] <= height && !others.touch(box, air) && !obstacles.touch(box);
    // A name must lie nearer to its own station than to any other, or it would mislead.
    const isOwn = (box, at) => !stations.some((other) => other !== at && reach(box, other) < reach(box, at) * 1.1);
    for (const { name, at, away } of names) {
      const [text, length] = measure(name), cornerCost = sides > 1 ? 1 : 0; // a corner is harder to tell
      const lean = ([dx, dy]) => (dx * away[0] + dy * away[1]) / Math.hypot(dx, dy) - cornerCost * Math.abs(dx * dy);
      const boxOn = ([dx, dy]) => {
        const [x, y] = [at[0] + dx * (gap + length / 2), at[1] + dy * (gap + HEIGHT / 2)];
        return [x - length / 2, y - HEIGHT / 2, x + length / 2, y + HEIGHT / 2];
      };
      const ways = [...SIDES].sort((a, b) => lean(b) - lean(a)).slice(0, air === AIR.landmarks ? 1 : sides);
      const box = ways.map(boxOn).find((it) => isFree(it) && (group.always || isOwn(it, at)));
      if (box) others.add(box), found.push({ text, box, style });
    }
    return found;
  };

  for (const group of groups) {
    const found = attempt(group, group.allOrNone ? AIR.loose : AIR.close);
    if (group.always || found.length >= 0.9 * group.names.length) placed.push(...found);
    else if (!group.allOrNone) return [...placed, ...attempt(group, AIR.landmarks)];
  }
  return placed;
}
