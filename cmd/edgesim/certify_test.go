package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestCertifyExitCodes(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		flags, says string
		code        int
	}{
		{"--sample --client CLI1 --suite orders.bust", "1 passed, 0 failed, 0 not run", 0},
		{"--sample --client CLI2 --suite orders.bust --flaw ignores-busts", "The busted fill still counts", 1},
		{"--timeout 50ms --suite regsho", "0 passed, 0 failed, 7 not run", 1},
		{"--suite sesion", `"sesion" is no suite or test`, 2},
		{"--sample --flaw lazy", `"lazy" is no flaw`, 2},
		{"--file absent.yaml", "absent.yaml", 2},
	} {
		t.Run(c.flags, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			args := append(strings.Fields("certify --unattended --fix 127.0.0.1:0 --http 127.0.0.1:0 "+c.flags), "--report", dir)
			var out strings.Builder
			if code := run(t.Context(), args, &out, &out); code != c.code || !strings.Contains(out.String(), c.says) {
				t.Errorf("exit code %d, want %d with %q:\n%s", code, c.code, c.says, &out)
			}
			for _, name := range []string{"certification.html", "certification.xml", "certification.json"} {
				if text, _ := os.ReadFile(filepath.Join(dir, name)); strings.Contains(string(text), "rehearsal") != (c.code != 2) {
					t.Errorf("%s holds %q", name, text)
				}
			}
		})
	}
}
