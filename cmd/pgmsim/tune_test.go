package main

import (
	"encoding/json"
	"strings"
	"testing"

	. "pgmsim/internal/dev/testkit"
)

func TestTune(t *testing.T) {
	t.Chdir(t.TempDir())
	Write(t, "", "c.yaml", "topology: {generator: balanced, nodes: 2, delay: 10ms, loss: 10%}\n"+
		"traffic: {packets: 200}\nprotocol: {profile: zeromq}\nsweep: {protocol.window: [10s, 50ms, 5s]}\n")
	tune := []string{"tune", "c.yaml", "--minimize", "protocol.window", "--goal", "app_lost=0"}
	var answer struct {
		Met      bool              `json:"met"`
		Settings map[string]string `json:"settings"`
	}
	Must(0, json.Unmarshal([]byte(succeed(t, append(tune, "--format", "json")...)), &answer))
	if !answer.Met || answer.Settings["protocol.window"] != "5s" {
		t.Errorf("got %+v", answer)
	}
	if !strings.Contains(Text("out/c-tuned/socket-options.txt"), "ZMQ_RECOVERY_IVL = 5000") {
		t.Error("the socket options lack the window")
	}
	succeed(t, "run", "out/c-tuned")

	printed := succeed(t, append(tune, "--set", "protocol.window=50ms", "--goal", "app_max_ms<1s")...)
	for _, words := range []string{"nearest", "it is inf", "Verdict: the sender's window", "out/c-nearest"} {
		if !strings.Contains(printed, words) {
			t.Errorf("%q is not in\n%s", words, printed)
		}
	}
	for flags, want := range map[string]string{
		"--out out/c-tuned": "exists already",
		"--minimize window": "did you mean protocol.window?",
		"--set sweep=":      "no sweep",
	} {
		code, stdout, stderr := call(t, append(tune, strings.Fields(flags)...)...)
		if code != exitBadInput || stdout != "" || !strings.Contains(stderr, want) {
			t.Errorf("%s: exit %d, %q", flags, code, stderr)
		}
	}
}
