package fixgw

import (
	"io"
	"strings"
	"testing"
	"time"

	"github.com/edgesim/edgesim/internal/fix"
)

func TestThrottleSlidesOverOneSecond(t *testing.T) {
	limit, began := throttle{rate: 2}, time.Now()
	for _, c := range []struct {
		millis int
		over   bool
	}{
		{0, false}, {600, false}, {999, true},
		{1600, false}, // 600 is a whole second ago
		{1700, true},  // 999 counts, though it was refused
		{2600, false},
	} {
		if over := limit.exceeded(began.Add(time.Duration(c.millis) * time.Millisecond)); over != c.over {
			t.Errorf("at %d ms: over is %v", c.millis, over)
		}
	}
}

func TestAPasswordTornBetweenTwoReadsIsMasked(t *testing.T) {
	reads := io.MultiReader(strings.NewReader("junk\x01554=hun"), strings.NewReader("ter2\x0158=kept\x01"))
	g := gate{frames: fix.NewReader(reads, 1024)}
	shown := ""
	for frame, _ := g.read(); len(frame) > 0; frame, _ = g.read() {
		shown += string(g.masker.mask(frame, &g.message, false))
	}
	if want := "junk\x01554=" + masked + masked + "\x0158=kept\x01"; shown != want {
		t.Errorf("got %q, want %q", shown, want)
	}
}
