package fix_test

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/edgesim/edgesim/internal/fix"
)

// Its bytes before tag 10 sum to 929, which is 161 modulo 256.
const heartbeat = "8=FIX.4.2|9=5|35=0|10=161|"

// frames reads a whole stream, and gives each frame or kind of error. Runs of
// garbage count once, as their cuts depend on how the bytes arrive.
func frames(source io.Reader, limit int) (all []string) {
	for r := fix.NewReader(source, limit); ; {
		frame, err := r.Next()
		word := fix.Printable(frame)
		for _, kind := range []error{fix.ErrGarbled, fix.ErrChecksum, fix.ErrTooLarge, io.EOF, io.ErrUnexpectedEOF} {
			if errors.Is(err, kind) {
				word = kind.Error()
			}
		}
		if err == nil || len(all) == 0 || all[len(all)-1] != word {
			all = append(all, word)
		}
		if frame == nil {
			return all
		}
	}
}

func TestReader(t *testing.T) {
	garbled := fix.ErrGarbled.Error()
	padded := "8=FIX.4.2|9=0005|35=0|10=049|" // three more zeros add 144
	for name, c := range map[string]struct {
		stream string
		want   []string
	}{
		"two frames":         {heartbeat + heartbeat, []string{heartbeat, heartbeat, "EOF"}},
		"padded length":      {padded, []string{padded, "EOF"}},
		"noise before":       {"GET / 8=F" + heartbeat, []string{garbled, heartbeat, "EOF"}},
		"wrong checksum":     {"8=FIX.4.2|9=5|35=0|10=162|" + heartbeat, []string{fix.ErrChecksum.Error(), heartbeat, "EOF"}},
		"length too short":   {"8=FIX.4.2|9=4|35=0|10=160|" + heartbeat, []string{garbled, heartbeat, "EOF"}},
		"length too long":    {"8=FIX.4.2|9=15|35=0|10=161|" + heartbeat, []string{garbled, heartbeat, "EOF"}},
		"negative length":    {"8=FIX.4.2|9=-5|35=0|10=161|" + heartbeat, []string{garbled, heartbeat, "EOF"}},
		"overflowing length": {"8=FIX.4.2|9=99999999999999999999|" + heartbeat, []string{garbled, heartbeat, "EOF"}},
		"endless preamble":   {"8=FIX" + strings.Repeat("x", 100), []string{garbled, "EOF"}},
		"cut short":          {heartbeat[:20], []string{io.ErrUnexpectedEOF.Error()}},
	} {
		for _, source := range []io.Reader{bytes.NewReader(wire(c.stream)), iotest.OneByteReader(bytes.NewReader(wire(c.stream)))} {
			if got := frames(source, 100); !slices.Equal(got, c.want) {
				t.Errorf("%s, from a %T:\n got %q\nwant %q", name, source, got, c.want)
			}
		}
	}
}

func TestLimitIsOnTheWholeFrame(t *testing.T) {
	if got := frames(bytes.NewReader(wire(heartbeat)), len(heartbeat)); got[0] != heartbeat {
		t.Errorf("at the limit: %q", got)
	}
	// The refusal does not wait for the body.
	if got := frames(bytes.NewReader(wire("8=FIX.4.2|9=5|")), len(heartbeat)-1); got[0] != fix.ErrTooLarge.Error() {
		t.Errorf("over the limit: %q", got)
	}
}

func TestReaderGrowsForALargeFrame(t *testing.T) {
	frame := fix.New(fix.Logout).Add(58, strings.Repeat("x", 50_000)).Encode(nil, fix.V44)
	if got, err := fix.NewReader(bytes.NewReader(frame), 1<<16).Next(); err != nil || !bytes.Equal(got, frame) {
		t.Errorf("got %d of %d bytes: %v", len(got), len(frame), err)
	}
}

func TestCheck(t *testing.T) {
	for text, want := range map[string]error{
		heartbeat: nil, heartbeat + "x": fix.ErrGarbled, heartbeat[:20]: fix.ErrGarbled, "": fix.ErrGarbled,
		"8=FIX.4.2|9=5|35=0|10=000|": fix.ErrChecksum,
	} {
		if err := fix.Check(wire(text)); !errors.Is(err, want) {
			t.Errorf("%s: got %v, want %v", text, err, want)
		}
	}
}

// FuzzFraming holds that no byte of a stream is lost or invented, that the
// frames do not depend on how it arrives, and that each survives being re-encoded.
func FuzzFraming(f *testing.F) {
	for _, seed := range []string{heartbeat + heartbeat, "x8=FIX" + heartbeat, "8=FIX.4.4|9=|", "8=FIX.4.2|9=18|35=0|212=9|213=ab|10=011|"} {
		f.Add(wire(seed))
	}
	f.Fuzz(func(t *testing.T, stream []byte) {
		const limit = 256
		read := func(source io.Reader) (good []string) {
			r, seen := fix.NewReader(source, limit), []byte{}
			for frame, err := r.Next(); frame != nil; frame, err = r.Next() {
				if seen = append(seen, frame...); err == nil {
					good = append(good, string(frame))
				}
			}
			if !bytes.HasPrefix(stream, seen) || len(seen)+r.Buffered() != len(stream) || r.Buffered() > limit {
				t.Fatalf("read %q and holds %d bytes", seen, r.Buffered())
			}
			return good
		}
		good := read(bytes.NewReader(stream))
		if trickled := read(iotest.OneByteReader(bytes.NewReader(stream))); !slices.Equal(good, trickled) {
			t.Fatalf("at once %q, but by the byte %q", good, trickled)
		}
		for _, frame := range append(good, string(stream)) {
			if m, err := fix.Parse([]byte(frame)); err == nil {
				if again := m.Encode(nil, fix.V42); fix.Check(again) != nil {
					t.Fatalf("%q: %v", again, fix.Check(again))
				}
			}
		}
	})
}
