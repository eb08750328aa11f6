// Findings, traffic, busy periods and supplies against time.

const LANE_NAMES = 112;

/** Bars for [begin, end] spans in time order. Those that touch on screen become one. */
function bars(spans, x, top, height, style) {
  const merged = [];
  for (const span of spans) {
    const begin = x(span[0]);
    const end = Math.max(x(span[1]), begin + 2);
    if (merged.length > 0 && begin <= merged.at(-1)[1]) merged.at(-1)[1] = end;
    else merged.push([begin, end]);
  }
  const d = merged.map(([begin, end]) => `M${begin} ${top}H${end}v${height}H${begin}z`).join('');
  return svg('path', {class: style, d});
}

/** An input as a step line. Several changes within one pixel become a stroke over their range. */
function levelLane(name, unit, changes, value) {
  const most = changes.reduce((high, change) => Math.max(high, value(change)), 1);
  const least = changes.reduce((low, change) => Math.min(low, value(change)), 0);
  const draw = ({begin, end, x}, top) => {
    const y = level => top + 21 - (level - least) / (most - least) * 17;
    const first = Math.max(0, firstIndex(changes, change => change.time_ns > begin) - 1);
    const columns = [];
    for (let i = first; i < changes.length && changes[i].time_ns <= end; ++i) {
      const at = Math.round(x(changes[i].time_ns));
      const level = value(changes[i]);
      if (columns.at(-1)?.at !== at) columns.push({at, low: level, high: level});
      const column = columns.at(-1);
      Object.assign(column, {level, low: Math.min(column.low, level), high: Math.max(column.high, level)});
    }
    if (columns.length === 0) return [];
    const steps = columns.map(one => `H${one.at}V${y(one.low)}V${y(one.high)}V${y(one.level)}`);
    const d = `M${columns[0].at} ${y(columns[0].level)}${steps.join('')}H${x(end)}`;
    const {level} = columns.at(-1);
    return [svg('path', {class: 'level', d}),
            label(x(end) + 6, top + 16, `${Number(level.toFixed(2))} ${unit}`)];
  };
  return {name, draw};
}

function levelLanes(run) {
  // A recording or a board may say nothing about the supplies.
  const {items} = run.history.environment;
  if (items.length === 0 && report.command === 'check') return [];
  const bench = {time_ns: 0, dvdd_v: 3.3, avdd_v: 16, ref_v: null, ctl_v: null, ce: false, temperature_c: 25};
  const changes = [bench, ...items];
  const moved = field => items.some(change => change[field] !== bench[field]);
  return [
    levelLane('DVDD', 'V', changes, now => now.dvdd_v),
    levelLane('AVDD', 'V', changes, now => now.avdd_v),
    moved('ref_v') && levelLane('REF', 'V', changes, now => now.ref_v ?? now.avdd_v),
    moved('ce') && levelLane('CE', '', changes, now => Number(now.ce)),
    moved('ctl_v') && levelLane('CTL', 'V', changes, now => now.ctl_v ?? now.dvdd_v / 2),
    moved('temperature_c') && levelLane('temperature', '°C', changes, now => now.temperature_c),
  ].filter(Boolean);
}

/** `spans` maps each style to its [begin, end] pairs. */
const barLane = (name, spans) => ({
  name,
  draw: ({begin, end, x}, top) => Object.entries(spans).map(([style, all]) =>
    bars(all.filter(span => span[1] >= begin && span[0] <= end), x, top + 5, 15, style)),
});

function timelineLanes(run, problems) {
  const {transfers, busy} = run.history;
  const spanOf = period => [period.begin_ns, period.end_ns];
  const moments = severity => problems.filter(one => one.severity === severity)
      .map(one => [one.time_ns, one.time_ns]).sort((a, b) => a[0] - b[0]);
  const traffic = refused =>
    transfersOf(run).filter(one => one.refused === refused).map(one => [one.begin, one.end]);
  const phase = (chip, name) =>
    busy.items.filter(period => period.chip === chip && period.phase === name).map(spanOf);
  return [
    problems.length > 0 && barLane('findings', {warned: moments('warning'), failed: moments('error')}),
    barLane('bus', {gap: transfers.gaps.map(spanOf), traffic: traffic(false), refused: traffic(true)}),
    ...run.chips.map((chip, i) => barLane(chip.name, {
      gap: busy.gaps.map(spanOf),
      reset: phase(i, 'reset'),
      loading: phase(i, 'loading'),
      burning: phase(i, 'burning'),
    })),
    ...levelLanes(run),
  ].filter(Boolean);
}

/** Gives the section, and `mark(time)`, which puts the cursor there and brings it into view. */
function timelineSection(run, problems) {
  const lanes = timelineLanes(run, problems);
  const whole = Math.max(run.duration_ns, 1000);
  const bottom = lanes.length * 25;
  const picture = svg('svg', {height: bottom + 20, role: 'img', 'aria-label': 'Timeline'});
  const selection = svg('rect', {class: 'selection', y: 0, height: bottom});
  let begin = 0;
  let end = whole;
  let cursor = null;
  let dragged = null;

  const plotWidth = () => Math.max(100, picture.clientWidth - LANE_NAMES - 56);
  const x = time => LANE_NAMES + clamp((time - begin) / (end - begin), 0, 1) * plotWidth();
  const timeAt = event => {
    const offset = event.clientX - picture.getBoundingClientRect().left - LANE_NAMES;
    return begin + clamp(offset / plotWidth(), 0, 1) * (end - begin);
  };
  const draw = () => {
    selection.setAttribute('width', 0);
    picture.replaceChildren();
    fill(picture, {}, [
      timeAxis(begin, end, x, 0, bottom),
      lanes.map((lane, i) => [label(0, i * 25 + 16, lane.name), lane.draw({begin, end, x}, i * 25)]),
      cursor !== null && cursor >= begin && cursor <= end && line(x(cursor), 0, x(cursor), bottom, 'cursor'),
      selection,
    ]);
  };
  const look = (middle, span) => {
    const shown = clamp(span, 1000, whole);
    begin = clamp(middle - shown / 2, 0, whole - shown);
    end = begin + shown;
    draw();
  };
  const zoom = factor =>
    look(cursor !== null && cursor >= begin && cursor <= end ? cursor : (begin + end) / 2, (end - begin) * factor);
  const pan = share => look((begin + end) / 2 + (end - begin) * share, end - begin);

  fill(picture, {
    onpointerdown: event => {
      dragged = timeAt(event);
      if (event.isTrusted) picture.setPointerCapture(event.pointerId);
    },
    onpointermove: event => {
      if (dragged === null) return;
      const [from, to] = [x(dragged), x(timeAt(event))];
      fill(selection, {x: Math.min(from, to), width: Math.abs(to - from)}, []);
    },
    onpointerup: event => {
      if (dragged === null) return;
      const [from, to] = [dragged, timeAt(event)];
      dragged = null;
      if (Math.abs(x(to) - x(from)) > 4) look((from + to) / 2, Math.abs(to - from));
      else goToTransferNear(run, to);
    },
  }, []);
  new ResizeObserver(draw).observe(picture);
  queueMicrotask(draw);

  const tools = html('span', {class: 'tools'},
      button('Earlier', () => pan(-0.5)), button('Later', () => pan(0.5)),
      button('Zoom in', () => zoom(0.25)), button('Zoom out', () => zoom(4)),
      button('Whole run', () => look(0, whole)));
  const keys = {traffic: 'transfer', refused: 'refused', burning: 'burning', loading: 'loading', reset: 'in reset'};
  if (run.history.transfers.left_out + run.history.busy.left_out > 0) keys.gap = 'not kept';
  return {
    element: section('timeline', 'Timeline', tools, picture,
                     remark(legend(keys), 'Drag to zoom; click to find a transfer.')),
    mark(time) {
      cursor = time;
      look(time < begin || time > end ? time : (begin + end) / 2, end - begin);
    },
  };
}
