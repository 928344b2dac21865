package fixgw_test

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/quickfixgo/tag"

	"github.com/edgesim/edgesim/engine"
	"github.com/edgesim/edgesim/fixgw"
	"github.com/edgesim/edgesim/internal/fix"
)

func TestNothingLeavesBeforeItIsJournalled(t *testing.T) {
	t.Parallel()
	r := start(t, fixgw.Config{})
	w := r.logOn("FIRM")
	w.send(buy("B1"))
	w.expect("35=8|34=2")
	if !slices.ContainsFunc(r.onDisk(), func(e entry) bool {
		return e.command == nil && strings.HasPrefix(fixgw.Describe(e.data), "EDGX/FIRM out 2 35=8|")
	}) {
		t.Error("the client has a report that is not on disk")
	}

	r.mu.Lock()
	r.diskFull = true
	r.mu.Unlock()
	w.send(buy("B2"))
	w.expectClosed()
	r.awaitHeard("disconnected FIRM", "no space left")
}

// The journal of one session is cut at every record, as by a kill at that
// moment. The client then does what FIX prescribes, and must end up with each
// answer exactly once.
func TestEachMessageIsAnsweredOnceWhereverACrashFalls(t *testing.T) {
	t.Parallel()
	requests := []string{buy("B1"), "35=0", sell("S1"), "35=E|11=LIST", buy("B2"), "35=F|11=C1|41=B2"}
	want := []string{"8 B1 0", "8 B1 2", "8 B2 0", "8 C1 4", "8 S1 0", "8 S1 2", "j LIST "}

	r := start(t, fixgw.Config{})
	r.configure("FIRM", engine.SettingsPatch{CancelOnDisconnect: new(false)})
	configured := len(r.journal)
	w := r.logOn("FIRM")
	w.send(requests...)
	for range want {
		w.next()
	}
	journal := r.onDisk()

	for cut := configured; cut <= len(journal); cut++ {
		again := newRig(t, fixgw.Config{})
		check(t, again.replay(journal[:cut]))
		w := again.serve(nil).dial("FIRM")
		w.header.SeqNum = len(requests) + 2
		w.send(logon)
		w.expect("35=A")
		if from := max(again.session("FIRM").NextIn, 1); from < len(requests)+2 {
			w.expect(fmt.Sprintf("35=2|7=%d", from))
			resendFrom(w, from, requests)
		}
		if got := history(w); !slices.Equal(got, want) {
			t.Errorf("cut after record %d of %d: the answers are %q, want %q", cut, len(journal), got, want)
		}
		w.socket.Close()
	}
}

// resendFrom answers a ResendRequest: requests were messages 2 and on, between two Logons.
func resendFrom(w *wire, from int, requests []string) {
	for seq := from; seq <= len(requests)+2; seq++ {
		fields := fmt.Sprintf("35=4|123=Y|36=%d", seq+1)
		if i := seq - 2; i >= 0 && i < len(requests) {
			fields = requests[i]
		}
		w.send(fmt.Sprintf("%s|34=%d|43=Y|122=20201214-15:00:00", fields, seq))
	}
}

// history has everything resent, and returns the application messages, sorted.
func history(w *wire) (answers []string) {
	w.send("35=2|7=1|16=0", "35=1|112=END")
	for m := w.next(); !m.Is(tag.TestReqID, "END"); m = w.next() {
		if m.Flag(tag.PossDupFlag) && !m.Type().Admin() {
			answers = append(answers, fmt.Sprint(m.Type(), " ", m.Get(tag.ClOrdID), m.Get(tag.BusinessRejectRefID), " ", m.Get(tag.ExecType)))
		}
	}
	slices.Sort(answers)
	return answers
}

func TestACrashKeepsNumbersResetsAndDropCopies(t *testing.T) {
	t.Parallel()
	r := start(t, fixgw.Config{})
	drop, w := r.logOn("FIRM:DROP"), r.logOn("FIRM")
	w.send(buy("OLD"))
	w.expect("35=8")
	w.logOut()
	w = r.dial("FIRM")
	w.header.Version = fix.V44
	w.send(logon+"|141=Y", buy("NEW"))
	w.expect("35=A|34=1")
	ack := w.expect("35=8|34=2")
	w.expectNothing()

	again := newRig(t, fixgw.Config{})
	check(t, again.replay(r.onDisk()))
	w = again.serve(nil).redial(w)
	w.send(logon, "35=2|7=2|16=4")
	w.expect("35=A|34=5")
	if resent := w.expect("34=2|122=" + ack.Get(tag.SendingTime)); !bytes.Equal(bodyOf(resent), bodyOf(ack)) {
		t.Errorf("%v\nwas resent as\n%v", ack, resent)
	}
	w.expect("35=4|34=3|36=4")
	w.expect("35=8|34=4|11=NEW|150=4") // cancelled by the restart

	drop = again.redial(drop)
	drop.send(logon)
	drop.expect("35=A|34=6")
	if got, want := history(drop), []string{"8 NEW 0", "8 NEW 4", "8 OLD 0", "8 OLD 4"}; !slices.Equal(got, want) {
		t.Errorf("the drop copy has %q, want %q", got, want)
	}
}

func TestACheckpointStandsForTheJournalBeforeIt(t *testing.T) {
	t.Parallel()
	r := start(t, fixgw.Config{})
	w := leaveAFill(r)
	var state []byte
	r.Read(func(*engine.Engine) { r.Checkpoint(func(s []byte) { state = s }) })

	again := newRig(t, fixgw.Config{})
	check(t, again.Restore(state))
	w = again.serve(nil).redial(w)
	w.send(logon, "35=2|7=4|16=4")
	w.expect("35=A|34=5")
	w.expect("35=8|34=4|43=Y|150=2")

	for cut := range state {
		if newRig(t, fixgw.Config{}).Restore(state[:cut]) == nil {
			t.Fatalf("the first %d of %d bytes were taken for a checkpoint", cut, len(state))
		}
	}
}

func TestAReplayThatDisagreesIsReported(t *testing.T) {
	t.Parallel()
	r := start(t, fixgw.Config{})
	w := r.logOn("FIRM")
	w.send(buy("B1"))
	w.expect("35=8")

	for name, instead := range map[string]func(engine.NewOrder) engine.Command{
		"38=200": func(c engine.NewOrder) engine.Command {
			c.Order = new(*c.Order)
			c.Order.Quantity = 200
			return &c
		},
		"gives none": func(engine.NewOrder) engine.Command { return &engine.Tick{} },
	} {
		journal := r.onDisk()
		for i, e := range journal {
			if order, ok := e.command.(*engine.NewOrder); ok {
				journal[i].command = instead(*order)
			}
		}
		err := newRig(t, fixgw.Config{}).replay(journal)
		if !errors.Is(err, fixgw.ErrDiverged) || !strings.Contains(err.Error(), "message 2 to EDGX/FIRM") || !strings.Contains(err.Error(), name) {
			t.Errorf("%s: the replay gave %v", name, err)
		}
	}
}

func TestReportsForASessionThatNeverLoggedOnAreDropped(t *testing.T) {
	t.Parallel()
	r := start(t, fixgw.Config{})
	r.do(&engine.Cancel{Session: edgx("CONSOLE"), ClOrdID: "C", Target: engine.Target{ClOrdID: "NONE"}})
	w := r.dial("CONSOLE")
	w.send(logon)
	w.expect("35=A|34=1")
}
