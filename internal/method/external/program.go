package external

import (
	"bytes"
	"context"
	"errors"
	"os/exec"
	"strings"
	"time"

	"pgmsim/internal/base/badinput"
)

// A Program is started directly, with no shell.
type Program struct {
	Path string // absolute
	Args []string
	Dir  string
	Hint string // is added to the error if it fails
}

// Place is a Method. It leaves no process of the program behind.
func (prog Program) Place(ctx context.Context, p Problem) ([]int, error) {
	const pipesCloseWithin = time.Second // after the program's end, if a child of it holds them open
	question, err := p.question()
	if err != nil {
		return nil, err
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	stdout := &answerBuffer{overflow: stop}
	var stderr tail
	cmd := exec.CommandContext(ctx, prog.Path, prog.Args...)
	cmd.Dir = prog.Dir
	cmd.Stdin = bytes.NewReader(question)
	cmd.Stdout = stdout
	cmd.Stderr = &stderr
	cmd.WaitDelay = pipesCloseWithin
	cmd.Cancel = func() error { return killGroup(cmd.Process) }
	inOwnGroup(cmd)
	if err := cmd.Start(); err != nil {
		return nil, badinput.Errorf("it cannot be started (%w); "+
			"put its interpreter first, as in [python3, mine.py], or check its #! line", err)
	}
	err = cmd.Wait()
	_ = killGroup(cmd.Process) // mostly there is nothing left
	switch {
	case stdout.isFull:
		return nil, badinput.Errorf("it printed more than 16 MiB; print only the ids of the servers")
	case err != nil && !errors.Is(err, exec.ErrWaitDelay):
		return nil, badinput.Errorf("it failed (%w)%s; mend it. %s", err, stderr.lastWords(), prog.Hint)
	}
	return readAnswer(p.Tree, stdout.text.String())
}

// An answerBuffer stops a program that prints without end.
type answerBuffer struct {
	text     strings.Builder
	overflow func()
	isFull   bool
}

func (b *answerBuffer) Write(data []byte) (int, error) {
	const mostBytes = 16 << 20
	if b.text.Len()+len(data) > mostBytes {
		b.isFull = true
		b.overflow()
		return len(data), nil
	}
	return b.text.Write(data)
}

// A tail keeps the end of what is written, where interpreters put the cause of a failure.
type tail struct{ text []byte }

func (t *tail) Write(data []byte) (int, error) {
	const keptBytes = 500
	t.text = append(t.text, data...)
	t.text = t.text[max(len(t.text)-keptBytes, 0):]
	return len(data), nil
}

func (t *tail) lastWords() string {
	words := strings.Fields(strings.ToValidUTF8(string(t.text), ""))
	if len(words) == 0 {
		return ""
	}
	return ", and its stderr ends with: " + strings.Join(words, " ")
}
