package config

import (
	"fmt"
	"strings"
	"testing"
)

const edgx = "markets:\n  EDGX:\n    "

// faults pair a file with the start of its error, less the file's name.
var faults = map[string]string{
	"hello":                          `1: expected "key: value" lines`,
	"\nstock: {}":                    "2: stock: unknown key; did you mean stocks?",
	"journal:\n  colour: red":        "2: journal.colour: unknown key; the keys here are fsync, keep, snapshot_every",
	"journal:\n  keep: 1\n  Keep: 2": "3: journal.Keep: already given on line 2",
	"journal:\n  keep:":              "2: journal.keep: the value is missing",
	"journal:\n  keep: [1]":          "2: journal.keep: expected a single value",
	"journal:\n  fsync: maybe":       `2: journal.fsync: "maybe" is neither true nor false`,
	"journal: !replace {keep: 1}":    "1: journal: !replace is only for tables",
	"markets:\n  BATS: {}":           "2: markets.BATS: unknown key; the keys here are CBOE, EDGA, EDGX",
	"markets:\n  CBOE: {qdp: {}}":    "2: markets.CBOE.qdp: unknown key",

	edgx + "qdp:\n      peroid: 1ms":                  "4: markets.EDGX.qdp.peroid: unknown key; did you mean period?",
	edgx + "qdp:\n      period: 5001us":               "4: markets.EDGX.qdp.period: 5001us is more than the most allowed, 5ms (Rule 11.8(g)(10))",
	edgx + "qdp:\n      period: 2":                    `4: markets.EDGX.qdp.period: "2" is not a duration with a unit`,
	edgx + "display: hidden":                          `3: markets.EDGX.display: "hidden" is not one of slide,`,
	"options:\n  default:\n    sum: {exposure: 1.1s}": "3: options.default.sum.exposure: 1.1s is more than the most allowed, 1s",
	"router:\n  venue_timeout: 2999ms":                "2: router.venue_timeout: 2999ms is less than the least allowed, 3s",
	"router:\n  drt_scores: {NYSE: 1}":                `2: router.drt_scores.NYSE: "NYSE" is not one of ATS1,`,

	"stocks:\n  - AAPL":                           `1: stocks: expected one "name: value" line for each row`,
	"stocks:\n  XYZ: {}\n  xyz: {}":               "3: stocks.xyz: already given, as XYZ",
	"stocks:\n  APPL: remove":                     "2: stocks.APPL: there is no such row to remove",
	"stocks:\n  AAPL: {listing: IEX}":             `2: stocks.AAPL.listing: "IEX" is not one of NYSE,`,
	"stocks:\n  AAPL:\n    previous_close: 1,5":   `3: stocks.AAPL.previous_close: "1,5" is not a decimal number`,
	"stocks:\n  AAPL: {previous_close: 1,5}":      "2: stocks.AAPL.5: unknown key; within braces, a comma ends a value",
	"stocks:\n  SPY301220C00450000: {}":           "2: stocks.SPY301220C00450000: SPY301220C00450000 is an option series",
	"limits:\n  symbols: 5":                       "2: limits.symbols: 12 stocks and series are listed, which is over this limit",
	"options:\n  series:\n    - SPY":              `3: options.series: "SPY" is not a compact OSI symbol`,
	"options:\n  default: {ticks: {above: 0.07}}": "2: options.default.ticks: the break, 3.00, must be a whole number of both ticks",

	edgx + "routing: {default: ROBB}":                                 "3: markets.EDGX.routing.default: this market has no strategy ROBB; it offers ROUT,",
	edgx + "routing: {default: DIRC}":                                 "3: markets.EDGX.routing.default: DIRC needs a destination",
	edgx + "routing: {exchanges: [NYSE, EDGX]}":                       `3: markets.EDGX.routing.exchanges: "EDGX" is not one of EDGA,`,
	edgx + "routing: {exchanges: [NYSE, nyse]}":                       "3: markets.EDGX.routing.exchanges: nyse is listed twice",
	edgx + "routing: {strategies: {ROUZ: remove}}":                    "3: markets.EDGX.routing.retired.ROUD: this market has no strategy ROUZ",
	edgx + "routing: {strategies: {ROUE: {stages: lit}}}":             "3: markets.EDGX.routing.retired.ROUE: ROUE cannot be both offered and retired",
	edgx + "routing: {strategies: {X: {}}}":                           "3: markets.EDGX.routing.strategies.X: a strategy needs stages",
	edgx + "routing: {strategies: {X: {stages: [drak]}}}":             "3: markets.EDGX.routing.strategies.X.stages.drak: unknown key; did you mean dark?",
	edgx + "routing: {strategies: {X: {stages: [posting]}}}":          "3: markets.EDGX.routing.strategies.X.stages: a posting stage names one exchange",
	edgx + "routing: {strategies: {X: {stages: [dark: BX]}}}":         "3: markets.EDGX.routing.strategies.X.stages: a dark stage names no venues",
	edgx + "routing: {strategies: {X: {stages: [posting: BX, lit]}}}": "3: markets.EDGX.routing.strategies.X.stages: no stage can follow",

	edgx + "fees: {X: remove}":                         "3: markets.EDGX.fees: no row fits every fill that is routed",
	edgx + "fees: {ZZ: {tape: A}}":                     "3: markets.EDGX.fees.ZZ: a fee needs a rate",
	edgx + "fees: {ZZ: {style: qdp, rate: 0}}":         "3: markets.EDGX.fees.ZZ: ZZ comes first and fits every fill that DQ does",
	edgx + "fees: {X: {sub_dollar: 0.3}}":              `3: markets.EDGX.fees.X.sub_dollar: "0.3" is not a percentage`,
	edgx + "fees: {RT: {strategies: [ROUT, NOPE]}}":    "3: markets.EDGX.fees.RT.strategies: this market has no strategy NOPE",
	"calendar:\n  close: 13:00":                        "2: calendar.close: closing_call, at 15:55:00, cannot be after close, at 13:00:00",
	"calendar:\n  holidays: [2020-12-25, 01/02/2021]":  `2: calendar.holidays: "01/02/2021" is not a date`,
	"venues:\n  EDGX: {down: true}":                    `2: venues.EDGX: "EDGX" is not one of NYSE,`,
	"venues:\n  NYSE: {fades: 0.5}":                    `2: venues.NYSE.fades: "0.5" is not a whole percentage`,
	"feed:\n  range: 2\n  depth: 51":                   "3: feed.depth: a depth of 51 is not from 0 to 50",
	"sessions:\n  'A B': {}":                           `2: sessions."A B": "A B" is not a FIX identifier`,
	"fix:\n  max_message: 9999999999G":                 `2: fix.max_message: "9999999999G" is not a size`,
	"http:\n  tls: {cert: a.pem}":                      "2: http.tls: give both cert and key",
	"http:\n  hosts: ['http://sim.example.com:8080/']": `2: http.hosts: "http://sim.example.com:8080/" is not a DNS name`,
}

func TestFaultsGiveFileLineAndCause(t *testing.T) {
	for text, want := range faults {
		if _, err := Parse("desk.yaml", []byte(text)); err == nil || !strings.HasPrefix(err.Error(), "desk.yaml:"+want) {
			t.Errorf("%q\n got %v\nwant desk.yaml:%s", text, err, want)
		}
	}
}

func TestFaultsComeInLineOrderUpToALimit(t *testing.T) {
	text := "journal: {keep: x}\nstocks:\n"
	for i := range maxFaults + 2 {
		text += fmt.Sprintf("  S%d: {round_lot: 0}\n", i)
	}
	_, err := Parse("desk.yaml", []byte(text))
	if err == nil {
		t.Fatal("no error")
	}
	lines := strings.Split(err.Error(), "\n")
	if len(lines) != maxFaults+1 || !strings.HasPrefix(lines[0], "desk.yaml:1:") || !strings.HasPrefix(lines[1], "desk.yaml:3:") || lines[maxFaults] != "desk.yaml: and 3 more" {
		t.Errorf("got\n%v", err)
	}
}
