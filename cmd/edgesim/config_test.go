package main

import "testing"

func TestConfigPrintsAndChecks(t *testing.T) {
	good := savedAs(t, "desk.yaml", "journal: {keep: 9}\nhttp: {token: sesame}")
	bad := savedAs(t, "desk.yaml", "markets:\n  EDGX:\n    qdp: {period: 6ms}")

	expectRun(t, []string{"config"}, 0, "# The Step Up Mechanism", "keep: 3")
	expectRun(t, []string{"config", good}, 0, "keep: 9", `token: "********"`)
	expectRun(t, []string{"config", "--check", "--config", good}, 0, "desk.yaml is valid")
	expectRun(t, []string{"config", "--check", bad}, 1, "desk.yaml:3: markets.EDGX.qdp.period: 6ms is more than")
	expectRun(t, []string{"config", "--check"}, exitUsage, "needs a file")
}
