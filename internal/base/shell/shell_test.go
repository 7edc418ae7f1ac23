package shell

import (
	"os/exec"
	"testing"
)

func TestAShellReadsAWordAsTheText(t *testing.T) {
	texts := []string{"", "a.b=1", "a b", "it's", "a$(exit 1)b", "`x`", "*", "a\nb", `\`, "hosts=[{node: r2}]", "~"}
	for _, text := range texts {
		got, err := exec.CommandContext(
			t.Context(),
			"sh",
			"-c",
			"set -- "+Word(text)+`; printf '%s %s' $# "$1"`,
		).Output()
		if err != nil || string(got) != "1 "+text {
			t.Errorf("%q reads as %q, %v", text, got, err)
		}
	}
	if got := Word("protocol.window=10"); got != "protocol.window=10" {
		t.Errorf("got %s", got)
	}
}
