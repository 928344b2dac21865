package fixgw_test

import (
	"errors"
	"fmt"
	"io"
	"net"
	"strings"
	"syscall"
	"testing"

	"github.com/edgesim/edgesim/fixgw"
	"github.com/edgesim/edgesim/internal/fix"
)

// FuzzGate sends lines to a gateway with quickfix-go and the engine behind it.
// Random bytes would seldom pass the CheckSum, so a line is given a true header
// and framing; or, after a !, framing alone; or, after a ?, nothing.
func FuzzGate(f *testing.F) {
	for _, seed := range []string{
		buy("B1") + "\n" + sell("S1") + "\n35=2|7=1|16=0\n35=5",
		"35=0|34=\n35=0|34=99999999999999999999",
		"35=2|7=-5|16=\n35=4|36=999999999999999999\n35=1|112=",
		"35=0|212=50|213=<a/>\n35=0|212=3|213=a|b\n35=A|108=|141=Y",
		"35=4|123=Y|36=9|43=Y|122=x\n" + buy("B1") + "|97=Y|115=|128=X",
		"35=V|262=R|263=1|264=0|267=1|269=0|146=1|55=ZVZZT\n35=x|320=L|559=4\n" + buy("B1"),
		"!35=0|34=7|49=FUZZ|56=EDGX\n!35=A|34=1|141=Y|554=secret\n!35=5",
		"?8=FIX.4.2|9=18446744073709551617|35=0|10=000|\n?8=FIX.4.2|9=5|35=0|10=161|\n?8=FIX",
		"?8=F]X.4.2|9=18446744073709551617|35=0|10=000|",
	} {
		f.Add(seed, true)
		f.Add(seed, false)
	}
	f.Fuzz(func(t *testing.T, lines string, logOnFirst bool) {
		r := start(t, fixgw.Config{MaxMessageBytes: 4 << 10})
		w := r.dial("FUZZ")
		var input []byte
		if logOnFirst {
			input = w.frame(logon)
		}
		for line := range strings.SplitSeq(lines, "\n") {
			input = append(input, fuzzFrame(w, line)...)
		}
		go func() {
			_, _ = w.socket.Write(input) // the gateway may hang up first
			_ = w.socket.(*net.TCPConn).CloseWrite()
		}()
		expectSoundFramesToTheEnd(t, w)
		if log := r.log.String(); strings.Contains(log, `"panic":`) {
			t.Fatal(log)
		}
		r.logOn("BYSTANDER").expectNothing()
	})
}

func fuzzFrame(w *wire, line string) []byte {
	if raw, ok := strings.CutPrefix(line, "?"); ok {
		return []byte(strings.ReplaceAll(raw, "|", "\x01"))
	}
	if body, ok := strings.CutPrefix(line, "!"); ok {
		return framed("FIX.4.2", body+"|")
	}
	msgType, body, _ := strings.Cut(line+"|", "|")
	w.header.SeqNum++
	return framed("FIX.4.2", fmt.Sprintf("%s|34=%d|49=FUZZ|56=EDGX|52=%s|%s", msgType, w.header.SeqNum-1, timestamp(0), body))
}

func expectSoundFramesToTheEnd(t *testing.T, w *wire) {
	defer w.socket.Close()
	for {
		frame, err := w.read()
		if errors.Is(err, io.EOF) || errors.Is(err, syscall.ECONNRESET) {
			return
		}
		if err == nil {
			_, err = fix.Parse(frame)
		}
		if err != nil {
			t.Fatalf("%v: %s", err, fix.Printable(frame))
		}
	}
}
