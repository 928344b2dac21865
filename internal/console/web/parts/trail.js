// An order's trail: each decision, with its rule and the NBBO that it was made under.

import { h } from '../lib/dom.js';
import { timeOfDay, touch } from '../lib/format.js';

function tone({ reason, venue }, order) {
  if (/^(qdp_|short_|busted|corrected)/.test(reason)) return 'warn';
  if (/^(venue_|error_)/.test(reason) || order.status === 'rejected') return 'bad';
  if (reason.startsWith('filled_') || venue === order.market) return 'good';
  return venue && reason !== 'returned' && 'info';
}

export function trail(order) {
  return h('ol.trail', order.trail.map((step) => h('li', { class: tone(step, order) },
    h('p', step.text),
    h('p.context', h('time', timeOfDay(step.time, 6)), h('span', `NBBO ${touch(step.nbbo)}`), h('span.rule', step.rule)))));
}
