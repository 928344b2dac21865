package fixgw_test

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/quickfixgo/tag"

	"github.com/edgesim/edgesim/fixgw"
	"github.com/edgesim/edgesim/internal/fix"
)

// player runs one of QuickFIX's acceptance scripts. A line is i or e and an
// action, or I (send) or E (expect) and a message; a number and a comma after
// the letter name one of several connections.
type player struct {
	rig      *rig
	wires    map[string]*wire
	loggedOn map[*wire]bool
	// probe has a TestRequest sent where a Reject is expected, so that its
	// absence shows without a wait.
	probe bool
}

var (
	scriptLine = regexp.MustCompile(`^([iIeE])(?:(\d),)?(.*)$`)
	scriptTime = regexp.MustCompile(`<TIME([+-]\d+)?>`)
)

// play returns the first line at which the gateway does not do as scripted.
func play(r *rig, script string, probe bool) error {
	p := player{rig: r, probe: probe, wires: map[string]*wire{}, loggedOn: map[*wire]bool{}}
	for n, line := range strings.Split(strings.ReplaceAll(script, "=ISLD\x01", "=EDGX\x01"), "\n") {
		if parts := scriptLine.FindStringSubmatch(strings.TrimSpace(line)); parts != nil {
			if err := p.step(parts[1], parts[2], parts[3]); err != nil {
				return fmt.Errorf("line %d: %w", n+1, err)
			}
		}
	}
	return nil
}

func (p *player) step(verb, connection, text string) error {
	w := p.wires[connection]
	switch {
	case verb == "I":
		_, err := w.socket.Write(scriptedFrame(text))
		return ignoreIfLogout(err, text)
	case verb == "E":
		return p.expect(w, text)
	case verb+text == "iCONNECT":
		// The scripts are written for a server that resets at each logon.
		if err := p.rig.SetSequence(edgx("TW"), 1, 1); err != nil && !errors.Is(err, fixgw.ErrLoggedOn) {
			return err
		}
		p.wires[connection] = p.rig.dial("TW")
		return nil
	case verb+text == "iDISCONNECT":
		return w.socket.Close()
	case verb+text == "eDISCONNECT":
		return p.expectDisconnect(w)
	}
	return fmt.Errorf("unknown action %s%s", verb, text)
}

// ignoreIfLogout lets the answer to our Logout find the socket closed.
func ignoreIfLogout(err error, text string) error {
	if strings.Contains(text, "\x0135=5\x01") {
		return nil
	}
	return err
}

// scriptedFrame fills in the times, and the BodyLength and CheckSum if the
// script has none of its own.
func scriptedFrame(text string) []byte {
	text = scriptTime.ReplaceAllStringFunc(text, func(mark string) string {
		seconds, _ := strconv.Atoi(scriptTime.FindStringSubmatch(mark)[1])
		seconds += seconds / 10 // a margin for a slow machine, and for the lost fraction
		return time.Now().UTC().Add(time.Duration(seconds) * time.Second).Format("20060102-15:04:05")
	})
	text, sum, hasSum := strings.Cut(text, "\x0110=")
	if hasSum {
		text += "\x01"
	}
	if begin, body, _ := strings.Cut(text, "\x01"); !strings.Contains(text, "\x019=") {
		text = fmt.Sprintf("%s\x019=%d\x01%s", begin, len(body), body)
	}
	if !hasSum {
		sum = fmt.Sprintf("%03d\x01", fix.Checksum([]byte(text)))
	}
	return []byte(text + "10=" + sum)
}

func (p *player) receive(w *wire) (*fix.Message, error) {
	frame, err := w.read()
	if err != nil {
		return nil, err
	}
	return fix.Parse(frame)
}

func (p *player) expect(w *wire, text string) error {
	want, err := fix.ParseText(strings.ReplaceAll(text, "<TIME>", timestamp(0)))
	if err != nil {
		return err
	}
	if refused, ok := want.Int(tag.RefSeqNum); ok && p.probe {
		w.header.Version, _ = want.Version()
		w.send(fmt.Sprintf("35=1|34=%d|112=PROBE", refused+1))
	}
	got, err := p.receive(w)
	if err != nil {
		return fmt.Errorf("want %v: %w", want, err)
	}
	p.loggedOn[w] = true
	if want.Type() == fix.NewOrderSingle && got.Type() == fix.ExecutionReport {
		// The scripts' server echoes an order. Ours answers it with one report.
		want, got = echoed(want), echoed(got)
	}
	if !slices.Equal(essentials(got), essentials(want)) {
		return fmt.Errorf("got %v, want %v", got, want)
	}
	return nil
}

// echoed keeps the header, and the ClOrdID.
func echoed(m *fix.Message) *fix.Message {
	var kept fix.Message
	for field, value := range m.All() {
		if field == tag.ClOrdID || fix.InHeader(field) && field != tag.MsgType && field != tag.PossResend {
			kept.AddBytes(field, value)
		}
	}
	return &kept
}

// essentials returns the fields, sorted, but for the framing, the times' values
// and the wording of Text.
func essentials(m *fix.Message) (fields []string) {
	for field, value := range m.All() {
		switch field {
		case tag.BodyLength, tag.CheckSum, tag.Text:
		case tag.SendingTime, tag.OrigSendingTime:
			_, isTime := fix.ParseTime(value)
			fields = append(fields, fmt.Sprint(field, isTime || strings.HasPrefix(string(value), "00000000-")))
		default:
			fields = append(fields, fmt.Sprintf("%d=%s", field, value))
		}
	}
	slices.Sort(fields)
	return fields
}

// expectDisconnect wants a Logout that says why, first, if the logon is being refused.
func (p *player) expectDisconnect(w *wire) error {
	defer w.socket.Close()
	if !p.loggedOn[w] {
		got, err := p.receive(w)
		if err != nil || !matches(got, "35=5|58") {
			return fmt.Errorf("got %v, want a refusal: %w", got, err)
		}
	}
	if got, err := p.receive(w); err == nil || errors.Is(err, os.ErrDeadlineExceeded) {
		return fmt.Errorf("got %v, want a disconnection: %w", got, err)
	}
	return nil
}
