// SCL and SDA around one moment, with the bytes they carry.

const SCL = 2;
const SDA = 1;
const LONGEST_SPIKE = 50;

/** The changes of one line as [time, high], from its first level on. */
function edgesOf(changes, mask) {
  return changes.map(([time, levels]) => [time, (levels & mask) !== 0])
      .filter(([, high], i, all) => i === 0 || high !== all[i - 1][1]);
}

function withoutSpikes(edges) {
  const kept = [];
  for (const edge of edges) {
    if (kept.length > 1 && edge[0] - kept.at(-1)[0] <= LONGEST_SPIKE) kept.pop();
    else kept.push(edge);
  }
  return kept;
}

/** Conditions, bytes and acknowledgements as {begin, end, text, style}, from the first START on. */
function decodeBus(changes) {
  const clock = withoutSpikes(edgesOf(changes, SCL));
  const data = withoutSpikes(edgesOf(changes, SDA));
  const marks = [];
  let bits = null;
  let isAddress = false;
  clock.forEach(([rise, high], i) => {
    if (!high) return;
    const fall = clock[i + 1]?.[0] ?? Infinity;
    const next = firstIndex(data, ([time]) => time > rise);
    // SDA may lead a falling SCL by 300 ns and still be data.
    const conditions = data.slice(next, firstIndex(data, ([time]) => time >= fall - 300));
    for (const [time, stop] of conditions) {
      marks.push({begin: time, end: time, text: stop ? 'P' : bits ? 'Sr' : 'S', style: 'condition'});
      bits = stop ? null : [];
      isAddress = true;
    }
    if (conditions.length > 0 || !bits || fall === Infinity) return;
    bits.push({begin: clock[i - 1][0], end: fall, one: data[next - 1][1]});
    if (bits.length === 8) {
      const byte = bits.reduce((value, bit) => value * 2 + bit.one, 0);
      const text = isAddress ? `${hex(byte >> 1, 2)} ${byte & 1 ? 'read' : 'write'}` : hex(byte, 2);
      marks.push({begin: bits[0].begin, end: fall, text, style: isAddress ? 'address' : 'byte'});
    } else if (bits.length === 9) {
      marks.push({...bits[8], text: bits[8].one ? 'N' : 'A', style: bits[8].one ? 'nack' : 'ack'});
      bits = [];
      isAddress = false;
    }
  });
  return marks;
}

function waveformView({begin_ns: begin, end_ns: end, moment_ns: moment, changes}) {
  if (changes.length < 2) return remark('The lines did not move around this moment.');
  const left = 44;
  const width = Math.max(960, changes.length * 6);
  const x = time => left + (time - begin) / (end - begin) * (width - left - 30);
  const trace = (name, mask, top) => {
    const steps = edgesOf(changes, mask).map(([time, high], i) =>
      i === 0 ? `M${left} ${top + (high ? 0 : 18)}` : `H${x(time)}V${top + (high ? 0 : 18)}`);
    return [label(0, top + 13, name), svg('path', {class: 'trace', d: `${steps.join('')}H${x(end)}`})];
  };
  const decoded = decodeBus(changes).map(mark => svg('g', {class: mark.style},
      svg('rect', {x: x(mark.begin), y: 64, height: 18, rx: 3,
                   width: Math.max(0, x(mark.end) - x(mark.begin) - 1)}),
      label(x((mark.begin + mark.end) / 2), 77, mark.text, 'middle')));
  const view = html('div', {class: 'waveform', tabindex: 0},
      svg('svg', {width, height: 108, role: 'img', 'aria-label': 'SCL and SDA'},
          timeAxis(begin, end, x, 0, 88), trace('SCL', SCL, 6), trace('SDA', SDA, 36), decoded,
          line(x(moment), 0, x(moment), 62, 'moment')));
  // It can be scrolled only once it is on the page.
  queueMicrotask(() => { view.scrollLeft = x(moment) - view.clientWidth * 0.85; });
  return view;
}
