package protocol

import (
	"os"
	"strings"
	"testing"
)

// link.go depends on unexported parts of the library, which the compiler cannot check.
func TestLibraryVersion(t *testing.T) {
	const checked = "github.com/quickfixgo/quickfix v0.9.10\n"
	module, err := os.ReadFile("../../../go.mod")
	if err != nil {
		t.Fatal(err)
	}
	if !strings.Contains(strings.ReplaceAll(string(module), "\r", ""), checked) {
		t.Fatalf("go.mod no longer has %s: hold link.go against the new release's fixIn, lookupSession and (*session).connect", checked)
	}
}
