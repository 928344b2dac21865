package fixgw_test

import (
	"fmt"
	"net"
	"strings"
	"testing"

	"github.com/edgesim/edgesim/engine"
	"github.com/edgesim/edgesim/fixgw"
	"github.com/edgesim/edgesim/internal/fix"
)

func TestClientsOfBothVersionsTrade(t *testing.T) {
	t.Parallel()
	r := start(t, fixgw.Config{})
	buyer := r.dial("BUYER")
	buyer.send(logon, buy("B1")) // not waiting for the Logon's answer
	buyer.expect("8=FIX.4.2|35=A|34=1|49=EDGX|56=BUYER|108=30|!141")
	buyer.expect("35=8|34=2|11=B1|150=0|20=0")

	seller := r.dial("SELLER")
	seller.header.Version = fix.V44
	seller.send(logon, sell("S1"))
	seller.expect("8=FIX.4.4|35=A|34=1")
	seller.expect("35=8|34=2|11=S1|150=0|!20")
	seller.expect("35=8|34=3|11=S1|150=F|32=100")
	buyer.expect("35=8|34=3|11=B1|150=2|32=100")
}

func TestTargetCompIDPicksTheMarket(t *testing.T) {
	t.Parallel()
	r := start(t, fixgw.Config{})
	onEDGX, onEDGA := r.logOn("FIRM"), r.dial("FIRM")
	onEDGA.header.TargetCompID = "EDGA"
	onEDGA.send(logon)
	onEDGA.expect("35=A|34=1|49=EDGA")

	onEDGX.send(buy("ONE"))
	onEDGX.expect("35=8|150=0")
	onEDGA.send("35=F|11=C|41=ONE")
	onEDGA.expect("35=9|102=1")
}

func TestSubIDsAndLocationsAreEchoedSwapped(t *testing.T) {
	t.Parallel()
	r := start(t, fixgw.Config{})
	r.logOn("FIRM") // another session than the one with a SubID
	w := r.dial("FIRM:DESK")
	w.send(logon+"|57=TEST|142=LDN|143=NYC", buy("B1"))
	w.expect("35=A|50=TEST|57=DESK|142=NYC|143=LDN")
	w.expect("35=8|50=TEST|57=DESK|142=NYC|143=LDN")
}

func TestGatewaysInOneProcessShareNothing(t *testing.T) {
	t.Parallel()
	first, second := start(t, fixgw.Config{}).logOn("FIRM"), start(t, fixgw.Config{}).logOn("FIRM")
	first.send(buy("ONE"))
	first.expect("35=8|34=2|150=0")
	second.send(sell("ONE"))
	second.expect("35=8|34=2|150=0")
	second.expectNothing()
}

func TestAFirmNeitherSeesNorCancelsAnothersOrder(t *testing.T) {
	t.Parallel()
	r := start(t, fixgw.Config{})
	owner, other := r.logOn("OWNER"), r.logOn("OTHER")
	owner.send(buy("MINE"))
	id := owner.expect("35=8|150=0").Get(37)

	other.send("35=F|11=C1|37="+id, "35=F|11=C2|41=MINE", "35=H|37="+id)
	other.expect("35=9|102=1")
	other.expect("35=9|102=1")
	other.expect("35=8|39=8|151=0|!44")
	owner.expectNothing()
}

func TestEveryMessageIsAnsweredInItsTurn(t *testing.T) {
	t.Parallel()
	w := start(t, fixgw.Config{}).logOn("FIRM")
	w.send(buy("B1"), "35=E|66=LIST", buy("B2")+"|58=", "35=D|11=BAD|55=ZVZZT|54=1|38=lots|40=1",
		"35=D|55=ZVZZT", "35=?", "35=1|112=LAST", "35=5")
	w.expect("35=8|11=B1|150=0")
	w.expect("35=j|45=3|372=E|380=3")
	w.expect("35=3|45=4|371=58|373=4")
	w.expect("35=8|11=BAD|150=8|58~38")
	w.expect("35=3|45=6|371=11|373=1")
	w.expect("35=3|45=7|373=11")
	w.expect("35=0|112=LAST")
	w.expect("35=5|34=9")
}

func TestAClientThatHasFinishedSendingGetsItsAnswers(t *testing.T) {
	t.Parallel()
	w := start(t, fixgw.Config{}).dial("FIRM")
	w.send(logon, buy("B1"))
	check(t, w.socket.(*net.TCPConn).CloseWrite())
	w.expect("35=A")
	w.expect("35=8|150=0")
	w.expectClosed()
}

func TestAClientsBusinessRejectIsNotAnswered(t *testing.T) {
	t.Parallel()
	w := start(t, fixgw.Config{}).logOn("FIRM")
	w.send("35=j|45=1|372=8|380=3")
	w.expectNothing()
}

func TestDirectivesCanBeTurnedOff(t *testing.T) {
	t.Parallel()
	for ignore, want := range map[bool]string{false: "150=8", true: "150=0"} {
		w := start(t, fixgw.Config{IgnoreDirectives: ignore}).logOn("FIRM")
		w.send(buy("B1") + "|58=sim: reject")
		w.expect(want)
	}
}

func TestOrdersAreCancelledHoweverTheClientGoes(t *testing.T) {
	t.Parallel()
	for name, leave := range map[string]func(*wire){
		"logout": (*wire).logOut,
		"drop":   func(w *wire) { w.socket.Close() },
	} {
		t.Run(name, func(t *testing.T) {
			r := start(t, fixgw.Config{})
			w := r.logOn("FIRM")
			w.send(buy("B1"))
			w.expect("35=8|34=2|150=0")
			leave(w)
			r.awaitHeard("disconnected FIRM")

			w = r.redial(w)
			w.send(logon)
			cancel := w.expect("35=A").SeqNum() - 1
			w.send(fmt.Sprintf("35=2|7=%d|16=%[1]d", cancel))
			w.expect("35=8|43=Y|11=B1|150=4")
		})
	}
}

func TestDropCopyCarriesItsOwnFirmsReports(t *testing.T) {
	t.Parallel()
	r := start(t, fixgw.Config{})
	drop, desk, other := r.logOn("FIRM:DROP"), r.logOn("FIRM:DESK"), r.logOn("OTHER")
	desk.send(buy("B1"), "35=H|11=B1", "35=F|11=C|41=NONE")
	desk.expect("35=8|150=0")
	desk.expect("35=8|20=3")
	desk.expect("35=9")
	other.send(sell("S1"))
	fill := desk.expect("35=8|150=2")

	drop.expect("35=8|34=2|57=DROP|115=FIRM|116=DESK|11=B1|150=0")
	drop.expect("35=8|34=3|11=B1|150=2|17=" + fill.Get(17))
	drop.send(buy("NO"))
	drop.expect("35=j|379=NO|58~only listens")

	drop.logOut()
	desk.send(buy("B2"))
	desk.expect("35=8|150=0")
	drop = r.redial(drop)
	drop.send(logon, "35=2|7=6|16=6")
	drop.expect("35=A|34=7")
	drop.expect("35=8|43=Y|115=FIRM|11=B2")
}

func TestMarketDataFollowsTheBookAndIsGapFilled(t *testing.T) {
	t.Parallel()
	r := start(t, fixgw.Config{})
	watcher, trader := r.logOn("WATCHER"), r.logOn("TRADER")
	watcher.send("35=V|262=R1|263=1|264=0|265=1|267=2|269=0|269=1|146=1|55=ZVZZT")
	watcher.expect("35=W|34=2|262=R1")
	trader.send(buy("B1"))
	watcher.expect("35=X|34=3|269=0|271=100")

	watcher.send("35=2|7=2|16=0")
	watcher.expect("35=4|34=2|43=Y|123=Y|36=4")
	watcher.send("35=V|263=1")
	watcher.expect("35=3|371=262")
	watcher.logOut()

	trader.send(buy("B2"))
	trader.expect("11=B1")
	trader.expect("11=B2")
	watcher = r.redial(watcher)
	watcher.send(logon)
	watcher.expect("35=A|34=6") // the subscription ended with its connection
}

func TestStrictSession(t *testing.T) {
	t.Parallel()
	r := start(t, fixgw.Config{})
	r.configure("FIRM", engine.SettingsPatch{Strict: new(true)})
	for name, missing := range map[string]string{"FIRM": "SenderSubID(50)", "FIRM:DESK": "TargetSubID(57)"} {
		w := r.dial(name)
		w.send(logon)
		w.expectLogout(missing)
	}
	for asked, given := range map[string]string{"0": "5", "1": "5", "30": "30", "900": "300"} {
		w := r.dial("FIRM:DESK")
		w.send("35=A|57=TEST|98=0|141=Y|108=" + asked)
		w.expect("35=A|108=" + given)
		w.logOut()
	}
}

func TestSettingsApplyToALiveSession(t *testing.T) {
	t.Parallel()
	r := start(t, fixgw.Config{})
	w := r.logOn("FIRM:DESK")
	w.send(buy("B1"))
	w.expect("150=0")
	r.configure("FIRM", engine.SettingsPatch{Strict: new(true)})
	w.send(buy("B2"))
	w.expect("150=8|58~57")
}

func TestThrottleRejectsOrdersAndStillCancels(t *testing.T) {
	t.Parallel()
	const cboe = "|47=A|60=<now>"
	r := start(t, fixgw.Config{StrictRate: 2})
	r.configure("STRICT", engine.SettingsPatch{Strict: new(true)})
	w := r.dial("STRICT:DESK")
	w.header.TargetSubID = "TEST"
	w.send(logon, buy("B1")+cboe, buy("B2")+cboe, buy("B3")+cboe, "35=G|11=R1|41=B1|38=200"+cboe, "35=F|11=C2|41=B2"+cboe)
	w.expect("35=A")
	w.expect("11=B1|150=0")
	w.expect("11=B2|150=0")
	w.expect("11=B3|150=8|58~K:")
	w.expect("41=B1|150=4")
	w.expect("41=B2|150=4")

	lenient := r.logOn("LENIENT")
	lenient.send(buy("B1"), buy("B2"), buy("B3"))
	for range 3 {
		lenient.expect("150=0")
	}
}

func TestTapHearsAConnectionInOrder(t *testing.T) {
	t.Parallel()
	r := start(t, fixgw.Config{})
	w := r.logOn("FIRM")
	w.send(buy("B1"))
	w.expect("35=8")
	w.logOut()

	want := [][2]string{
		{"connected FIRM", ""}, {"in FIRM", "|35=A|"}, {"out FIRM", "|35=A|"}, {"in FIRM", "|35=D|"}, {"out FIRM", "|35=8|"},
		{"in FIRM", "|35=5|"}, {"out FIRM", "|35=5|"}, {"disconnected FIRM", "the client logged out"},
	}
	got := r.tap.lines()
	if len(got) != len(want) {
		t.Fatalf("the tap heard %q", got)
	}
	for i, line := range got {
		if !strings.HasPrefix(line, want[i][0]) || !strings.Contains(line, want[i][1]) {
			t.Errorf("line %d is %q, want %q", i, line, want[i])
		}
	}
}
