// The streets of a day that has a map, and the course of each leg along them.
const STREET_STYLES = [["#e3d5b8", 3.4], ["#d9dde2", 2.8], ["#dfe3e8", 1.8], ["#e9ecef", 1]];

function spotsAlong(line) {
  const spots = [];
  for (let index = 0, x = 0, y = 0; index < line.length; index += 2) {
    spots.push([(x += line[index]) / day.streets.steps, (y += line[index + 1]) / day.streets.steps]);
  }
  return spots;
}

// Where a vehicle of this type drives between two spots. A leg that the page lacks is straight.
function courseOf(type, from, to) {
  const pieces = day.streets?.legs[type.profile][`${day.places[from]} ${day.places[to]}`];
  return pieces?.length ? pieces.flatMap((piece) => spotsAlong(day.streets.pieces[piece])) : [day.spots[from], day.spots[to]];
}

// Splits a line at a share of its length. Both parts have the point where they meet.
function splitAt(line, share) {
  const lengths = line.slice(1).map(([x, y], index) => Math.hypot(x - line[index][0], y - line[index][1]));
  let left = share * lengths.reduce((sum, length) => sum + length, 0), index = 0;
  while (index < lengths.length - 1 && left > lengths[index]) left -= lengths[index++];
  const part = Math.min(left / (lengths[index] || 1), 1), [a, b] = [line[index], line[index + 1] ?? line[index]];
  const here = [0, 1].map((axis) => a[axis] * (1 - part) + b[axis] * part);
  return [[...line.slice(0, index + 1), here], [here, ...line.slice(index + 1)]];
}

// Returns a picture of the streets, since they are too many to draw for each frame.
function streetPicture(width, height, pointOf) {
  const picture = element("canvas"), pen = Object.assign(penFor(picture, width, height), { lineCap: "round" });
  for (const [rank, [strokeStyle, lineWidth]] of [...STREET_STYLES.entries()].reverse()) {
    pen.beginPath();
    for (const line of day.streets.ranks[rank]) {
      spotsAlong(line).forEach((spot, index) => pen[index ? "lineTo" : "moveTo"](...pointOf(spot)));
    }
    Object.assign(pen, { strokeStyle, lineWidth }).stroke();
  }
  return picture;
}
