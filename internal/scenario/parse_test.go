package scenario_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"

	"github.com/edgesim/edgesim/internal/scenario"
	"github.com/edgesim/edgesim/market"
)

func parse(t *testing.T, text string) *scenario.File {
	t.Helper()
	f, err := scenario.Parse("t.scenario", text)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func write(t *testing.T, path, text string) string {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

// Each text follows "scenario T" on line 1, with | for a line's end.
var faults = map[string]string{
	"":                                        "t.scenario:1: the scenario has no commands",
	"> b accepted":                            ":2: a > line belongs under the command",
	"qoute NYSE 10 x 11":                      `:2: "qoute" is no command`,
	"cancle b":                                `did you mean "cancel"?`,
	"b buy 100 @ 10":                          "a colon comes between",
	"b: buy 100 @ 10|b accepted":              `:3: an expected report begins with >, as in "> b accepted"`,
	"b: buy 100 @ 10 hiden":                   `:2: "hiden" is no term of an order`,
	"b: buy 100 @ 10|b: sell 1 @ 9":           `:3: the name "b" is taken`,
	"bid: buy 100 @ 10|> bit accepted":        `:3: no order is named "bit"; did you mean "bid"?`,
	"b: buy 100 @ 10|> b acepted":             `did you mean "accepted"?`,
	"b: buy 100 @ 10|> b accepted rank 10":    `:3: "rank" is no detail of a report`,
	"b: buy 100 @ 10|> b rejected reason bad": "a reason is the letter",
	"b: buy 100 @ 10|> b filled not at LSE":   `the venue cannot be "LSE"`,
	"b: buy 100 @ 10|> b rejected saying":     `"saying" is followed by`,
	"b on NYSE: buy 100 @ 10":                 "use one of EDGX, EDGA, CBOE",
	"quote ATS1 10 x 11":                      `the exchange cannot be "ATS1"`,
	"quote NYSE 10,00 x 10,01":                `"10,00" is not a decimal number`,
	"halt now":                                `the line should end before "now"`,
	"wait 2":                                  "a length of time such as 2ms",
	"wait until 09:00":                        "the clock only goes forward, and stands at 2020-12-14 10:00:00",
	"wait 9000h":                              "at most a year",
	"venue NYSE fades 101%":                   "from 0% to 100%",
	"session FIRM restatement on":             `did you mean "restatements"?`,
	"disconnect FIRM|buy 100 @ 10":            ":3: FIRM is disconnected",
	"connect FIRM":                            "connected already",
	"halt|markets EDGA":                       `:3: "markets" must come before`,
	"mirror|halt":                             ":1: there is no two-sided quote to mirror about",
	"mirror 10|short 100 @ 10":                ":3: a short sale has no mirror image",
	"mirror 10|buy 100 @ 20":                  ":3: 20.00 has no mirror image",
	"b: buy 1 @ 1|check trail b cites 1|> b":  ":4: this check says all in its own line",
	"halt\x1b[2J":                             ":2: the line has the control character U+001B",

	"config router.venue_timeout: 5s|config markets.EDGX.qdp.period: 6ms|config limits.open_orders: 5|halt": ":3: markets.EDGX.qdp.period",
	"config http.token: x|halt": ":2: http configures a server",
	"config router|halt":        ":2: write a key, a colon and a value",
}

func TestAFaultHasItsFileLineAndCause(t *testing.T) {
	for text, want := range faults {
		_, err := scenario.Parse("t.scenario", "scenario T\n"+strings.ReplaceAll(text, "|", "\n"))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: error %v, want one with %q", text, err, want)
		}
	}
	for text, want := range map[string]string{"# nothing\n": "there is no scenario here", "halt\n": "comes before any scenario"} {
		if _, err := scenario.Parse("t.scenario", text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: error %v, want one with %q", text, err, want)
		}
	}
}

func TestScenariosInheritTheFilesHeader(t *testing.T) {
	f := parse(t, `rule 611
markets EDGX, EDGA
mirror 10

scenario First
# Why,
# and why again.
halt

# About the second.
scenario Second
rule 201
markets EDGA
mirror off
halt
`)
	first, second := f.Scenarios[0], f.Scenarios[1]
	want := []scenario.Variant{
		{Market: market.EDGX}, {Market: market.EDGX, Mirrored: true},
		{Market: market.EDGA}, {Market: market.EDGA, Mirrored: true},
	}
	if first.Rule != "611" || !slices.Equal(first.Variants, want) || first.Steps[0].Comment != "Why, and why again." {
		t.Errorf("the first is %+v", first)
	}
	if second.ID != "t/2" || second.Rule != "201" || !slices.Equal(second.Variants, want[2:3]) {
		t.Errorf("the second is %+v", second)
	}
	if strings.Contains(first.Text(), "About") || !strings.Contains(second.Text(), "mirror 10\n\n# About the second.\nscenario Second\n") {
		t.Errorf("they print as\n%s\nand\n%s", first.Text(), second.Text())
	}
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(trade)
	if err != nil {
		t.Fatal(err)
	}
	for name, text := range map[string]string{
		"bom":      "\ufeff" + trade,
		"utf16":    utf16,
		"crlf":     strings.ReplaceAll(trade, "\n", "\r\n"),
		"capitals": strings.ToUpper(trade),
		"spaces":   strings.NewReplacer(" ", " \t\u00a0", "\n", " \n\n ").Replace(trade),
	} {
		files, err := scenario.Load([]string{write(t, filepath.Join(t.TempDir(), name), text)})
		if err != nil {
			t.Fatal(err)
		}
		if got := transcript(t, files[0].Scenarios[0], 0); !slices.Equal(got, tradeReports) {
			t.Errorf("%s: %s", name, cmp.Diff(tradeReports, got))
		}
	}
}

func TestLoadFindsEachFileOnce(t *testing.T) {
	dir := t.TempDir()
	first := write(t, filepath.Join(dir, "a.scenario"), trade)
	second := write(t, filepath.Join(dir, "sub", "B.SCENARIO"), trade)
	write(t, filepath.Join(dir, "notes.txt"), "no scenario")
	write(t, filepath.Join(dir, ".old", "c.scenario"), "no scenario")
	files, err := scenario.Load([]string{dir, first})
	if err != nil || len(files) != 2 || files[0].Path != first || files[1].Path != second {
		t.Errorf("loaded %v, %v", files, err)
	}
	for _, path := range []string{t.TempDir(), filepath.Join(dir, "absent"), filepath.Join(dir, "notes.txt")} {
		if _, err := scenario.Load([]string{first, path}); err == nil || !strings.Contains(err.Error(), path) {
			t.Errorf("%s: error %v", path, err)
		}
	}
}

// Whatever parses must also run, to a pass or a failure.
func FuzzParse(f *testing.F) {
	f.Add(trade)
	f.Add(manualExample(f))
	for text := range faults {
		f.Add("scenario T\n" + strings.ReplaceAll(text, "|", "\n"))
	}
	f.Fuzz(func(t *testing.T, text string) {
		file, err := scenario.Parse("t.scenario", text)
		if err != nil {
			if !strings.HasPrefix(err.Error(), "t.scenario:") {
				t.Fatalf("the error names no file: %v", err)
			}
			return
		}
		scenario.Execute(t.Context(), scenario.Plan(file.Scenarios, scenario.Direct), nil)
	})
}
