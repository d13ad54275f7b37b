// The line under the histogram, against the time in which each bar collects 400 pairs.

import assert from "node:assert/strict"
import {test} from "node:test"
import {histogramStatus} from "../../dashboard/web/cards/histogram-status.js"

const IN_SECONDS = {seconds: 1, time_unit: "s", efficiency: "1%"}

const said = (rates) => histogramStatus(IN_SECONDS, {total: 0, elapsed: 0, rates})

test("a dip takes longer to measure than the plateau", () => {
  const rates = [400 / (10 * 3600), 400 / (192 * 3600), 0.01]
  assert.match(said(rates), /the highest bar needs 10 hours and the lowest 8 days,/)
})

test("level bars have one time", () => {
  assert.match(said([400 / 3600, 400 / 3600]), /every bar needs 1 hour,/)
})

test("no time is given for a bar that stays empty", () => {
  assert.match(said([400 / 36000, 0]), /the highest bar needs 10 hours, if/)
  assert.match(said([0, 0]), /No pairs come at these delays.$/)
})
