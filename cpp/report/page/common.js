// Elements, and the spelling of numbers. Strings only ever become text nodes or attribute values.

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith('on')) element.addEventListener(name.slice(2), value);
    else if (value !== false) element.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) if (child || child === 0) element.append(child);
  return element;
}

const html = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

const label = (x, y, text, style = '') => svg('text', {x, y, class: style}, text);
const line = (x1, y1, x2, y2, style) => svg('line', {x1, y1, x2, y2, class: style});
const button = (text, onclick) => html('button', {type: 'button', onclick}, text);
const remark = (...text) => html('p', {class: 'remark'}, text);
const legend = keys => html('span', {class: 'legend'},
    Object.entries(keys).map(([style, text]) => html('span', {}, html('i', {class: style}), text)));

const section = (id, title, tools, ...content) => html('section', {id},
    html('div', {class: 'title'}, html('h2', {}, title), tools), content);

const headRow = names => html('thead', {}, html('tr', {}, names.map(name => html('th', {}, name))));

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const hex = (value, digits) => '0x' + value.toString(16).padStart(digits, '0');
const grouped = count => count.toLocaleString('en-US');
const countOf = (count, noun) => `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;

/** In the unit that suits `scale`, and exact to `step`. All three are in nanoseconds. */
function timeText(time, scale = time, step = scale < 1e6 ? 1 : 1e3) {
  const [size, unit] =
      [[1e9, 's'], [1e6, 'ms'], [1e3, 'µs']].find(([size]) => scale >= size) ?? [1, 'ns'];
  const digits = clamp(Math.ceil(Math.log10(size / step) - 1e-9), 0, 9);
  return `${Number((time / size).toFixed(digits))} ${unit}`;
}

/** Grid lines from `top` to `bottom` at round times, labelled below. */
function timeAxis(begin, end, x, top, bottom) {
  const least = Math.max(1, (end - begin) * 130 / (x(end) - x(begin)));
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * [1, 2, 5, 10].find(factor => factor * power >= least);
  const marks = [];
  for (let tick = Math.ceil(begin / step); tick * step <= end && marks.length < 500; ++tick) {
    const at = x(tick * step);
    marks.push(line(at, top, at, bottom, 'grid'),
               label(at, bottom + 14, timeText(tick * step, end, step), 'middle'));
  }
  return marks;
}

/** The index of the first item that passes `test`, which all later ones pass too. */
function firstIndex(items, test) {
  let low = 0;
  for (let high = items.length; low < high;) {
    const middle = (low + high) >> 1;
    if (test(items[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}
