package fix_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/edgesim/edgesim/internal/fix"
	"github.com/edgesim/edgesim/market"
)

func wire(text string) []byte { return []byte(strings.ReplaceAll(text, "|", "\x01")) }

var noon = time.Date(2020, 12, 14, 12, 3, 4, 56_999_999, time.UTC)

func TestBuildAndRead(t *testing.T) {
	m := fix.New(fix.NewOrderSingle).Add(tag.ClOrdID, "a\x0144=1").Add(tag.Side, "1").AddInt(tag.OrderQty, 100).
		AddPrice(tag.Price, 10*market.Dollar+market.Cent/2).AddTime(tag.TransactTime, noon).AddOptional(tag.Text, "")
	if got, want := m.String(), "35=D|11=a 44=1|54=1|38=100|44=10.005|60=20201214-12:03:04.056|"; got != want {
		t.Fatalf("got %s, want %s", got, want)
	}
	if at, ok := m.Time(tag.TransactTime); !ok || !at.Equal(noon.Truncate(time.Millisecond)) {
		t.Errorf("TransactTime is %s", at)
	}
	before := m.Clone()
	m.Set(tag.OrderQty, "7").Set(tag.Account, "X").Remove(tag.ClOrdID, tag.TransactTime)
	if got, want := m.String(), "35=D|54=1|38=7|44=10.005|1=X|"; got != want || !before.Is(tag.OrderQty, "100") {
		t.Errorf("got %s, want %s; the clone is %s", got, want, before)
	}
}

func TestParseKeepsWhatTheDialectMustJudge(t *testing.T) {
	m, err := fix.Parse(wire("35=D|58=|55=A|55=B=C|95=3|96=x|y|34=007|"))
	if err != nil {
		t.Fatal(err)
	}
	groups := m.Group(tag.Symbol)
	if !m.Has(tag.Text) || m.Get(tag.RawData) != "x\x01y" || m.SeqNum() != 7 || len(groups) != 2 || groups[1].Get(tag.Symbol) != "B=C" {
		t.Errorf("read as %s, with groups %s", m, groups)
	}
}

func TestParseNamesTheBadField(t *testing.T) {
	for text, at := range map[string]fix.Tag{
		"35=D|x=1|": 0, "35=D|0=1|": 0, "35=D|-1=1|": 0, "35=D||": 0, "35=D|12345678901=1|": 0, "35=D|55": 0,
		"35=D|55=A": tag.Symbol, "35=D|212=9|213=ab|": tag.XmlData, "35=D|212=x|213=ab|": tag.XmlData,
	} {
		m, err := fix.Parse(wire(text))
		if bad, ok := errors.AsType[*fix.FieldError](err); !ok || bad.Tag != at || m.Type() != fix.NewOrderSingle {
			t.Errorf("%s: got %v with %s, want a fault at tag %d", text, err, m, at)
		}
	}
}

func TestHeaderGivesWayToTheMessage(t *testing.T) {
	h := fix.Header{Version: fix.V44, SenderCompID: "ME", TargetCompID: "EDGX", SeqNum: 2, SendingTime: noon, PossDup: true, OrigSendingTime: noon}
	m, _ := fix.ParseText("35=D^A11=A^A115=MPID^A34=9")
	frame := h.Encode([]byte("kept"), m)[len("kept"):]
	want := "8=FIX.4.4|9=94|35=D|34=9|49=ME|52=20201214-12:03:04.056|56=EDGX|43=Y|122=20201214-12:03:04.056|115=MPID|11=A|10="
	if got := fix.Printable(frame); !strings.HasPrefix(got, want) || fix.Check(frame) != nil {
		t.Errorf("got  %s\nwant %s\ncheck: %v", got, want, fix.Check(frame))
	}
}

func TestValues(t *testing.T) {
	for _, bad := range []string{"", "-", "+1", "1.0", " 1", "9223372036854775808"} {
		if n, ok := fix.ParseInt([]byte(bad)); ok {
			t.Errorf("ParseInt(%q) = %d", bad, n)
		}
	}
	for _, bad := range []string{"", "20201214", "20201214-1:00:00.0", "20201214-12:00:00,5", "20201314-12:00:00", "20201214-12:00:00Z"} {
		if at, ok := fix.ParseTime([]byte(bad)); ok {
			t.Errorf("ParseTime(%q) = %s", bad, at)
		}
	}
	if got, want := fix.Printable([]byte("58=é\x1b[2J\n\xff\x01")), `58=é\x1b[2J\n\xff|`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if v, err := fix.ParseVersion(" fix.4.4"); v != fix.V44 || err != nil {
		t.Errorf("got %s, %v", v, err)
	}
	if _, err := fix.ParseVersion("5.0"); err == nil {
		t.Error("FIX 5.0 is not spoken")
	}
}

func TestReuseAllocatesNothing(t *testing.T) {
	h := fix.Header{SenderCompID: "ME", TargetCompID: "EDGX", SeqNum: 2, SendingTime: noon}
	var out, in fix.Message
	var frame []byte
	allocations := testing.AllocsPerRun(10, func() {
		frame = h.Encode(frame[:0], out.Start(fix.NewOrderSingle).Add(tag.ClOrdID, "A").AddPrice(tag.Price, market.Dollar))
		if fix.Check(frame) != nil || in.Parse(frame) != nil || in.Type() != fix.NewOrderSingle {
			t.Fatal("the frame does not read back")
		}
	})
	if allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}
