// The list of transfers, a page at a time, and the links into it.

const TRANSFERS_A_PAGE = 50;

function transfersOf(run) {
  run.kept ??= (run.history?.transfers.items ?? []).map(
      ([number, begin, end, refused, text, narration]) =>
        ({number, begin, end, refused: refused === 1, text, narration}));
  return run.kept;
}

function findTransfer(run, number) {
  const transfers = transfersOf(run);
  const found = transfers[firstIndex(transfers, one => one.number >= number)];
  return found?.number === number ? found : null;
}

const transferAddress = (run, number) => `#run=${report.runs.indexOf(run) + 1}&transfer=${number}`;

function transferLink(run, number) {
  const text = `transfer ${number}`;
  if (!findTransfer(run, number)) return text;
  // The address may be the present one, and then no event would follow.
  return html('a', {href: transferAddress(run, number), onclick: () => setTimeout(follow)}, text);
}

function goToTransferNear(run, time) {
  const transfers = transfersOf(run);
  const next = firstIndex(transfers, one => one.begin > time);
  const [before, after] = [transfers[next - 1], transfers[next]];
  const nearest = !before || (after && after.begin - time < time - before.end) ? after : before;
  if (!nearest) return;
  location.hash = transferAddress(run, nearest.number);
  follow();
}

/** Gives the section, and `show(transfer)`, which turns to it. */
function transfersSection(run, problems) {
  const all = transfersOf(run);
  const problemsAt = new Map();
  problems.slice(0, PROBLEMS_AT_A_TIME).forEach((problem, index) => {
    const tag = html('a', {class: `tag ${problem.severity}`, href: `#problem-${index}`}, problem.rule);
    problemsAt.set(problem.transfer, [...problemsAt.get(problem.transfer) ?? [], tag]);
  });
  const body = html('tbody');
  const place = html('span', {class: 'remark', 'aria-live': 'polite'});
  let matches = all;
  let first = 0;
  let chosen = null;

  const row = one => html('tr', {class: one === chosen && 'chosen'},
      html('td', {}, one.number), html('td', {}, timeText(one.begin)),
      html('td', {class: one.refused && 'refusal'}, one.text),
      html('td', {}, problemsAt.get(one.number), one.narration));
  const turnTo = index => {
    first = Math.max(0, Math.min(index, matches.length - 1));
    first -= first % TRANSFERS_A_PAGE;
    const page = matches.slice(first, first + TRANSFERS_A_PAGE);
    body.replaceChildren(...page.map(row));
    place.textContent = page.length === 0 ? 'none'
        : `${grouped(first + 1)}–${grouped(first + page.length)} of ${grouped(matches.length)}`;
  };
  const filter = () => {
    const wanted = search.value.trim().toLowerCase();
    matches = all.filter(one => String(one.number) === wanted || one.text.includes(wanted) ||
                                one.narration.toLowerCase().includes(wanted));
    turnTo(0);
  };
  const search = html('input', {type: 'search', placeholder: 'Filter: nack, vcom, 0x12',
                                'aria-label': 'Filter', oninput: filter});
  turnTo(0);

  const tools = html('span', {class: 'tools'}, place, search, all.length > TRANSFERS_A_PAGE && [
    button('First', () => turnTo(0)), button('Previous', () => turnTo(first - 1)),
    button('Next', () => turnTo(first + TRANSFERS_A_PAGE)), button('Last', () => turnTo(Infinity)),
  ]);
  const leftOut = run.history.transfers.left_out;
  return {
    element: section('transfers', 'Transfers', tools,
        leftOut > 0 && remark(`Left out from the middle of the run: ${countOf(leftOut, 'transfer')}.`),
        html('table', {}, headRow(['number', 'time', 'on the wire', 'meaning']), body)),
    show(transfer) {
      chosen = transfer;
      search.value = '';
      matches = all;
      turnTo(all.indexOf(transfer));
      body.querySelector('.chosen').scrollIntoView({block: 'center'});
    },
  };
}
