package main

import (
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"
)

const (
	barWidth    = 24
	redrawAfter = 100 * time.Millisecond
	eraseToEnd  = "\x1b[K"
)

// A progressBar keeps one line of stderr up to date, if that is a terminal.
type progressBar struct {
	cmd            *cobra.Command
	label          string
	visible        bool
	started, drawn time.Time
}

func newProgressBar(cmd *cobra.Command, label string, quiet bool) *progressBar {
	f, isFile := cmd.ErrOrStderr().(*os.File)
	isTerminal := isFile && term.IsTerminal(int(f.Fd()))
	return &progressBar{cmd: cmd, label: label, visible: isTerminal && !quiet, started: time.Now()}
}

func (b *progressBar) show(share float64, detail string) {
	if !b.visible || time.Since(b.drawn) < redrawAfter {
		return
	}
	b.drawn = time.Now()
	share = min(share, 1)
	spent := time.Since(b.started)
	if spent > time.Second && share > 0 {
		left := time.Duration(float64(spent) * (1 - share) / share)
		detail += fmt.Sprintf(" %s left", left.Round(time.Second))
	}
	filled := int(share * barWidth)
	bar := strings.Repeat("#", filled) + strings.Repeat("-", barWidth-filled)
	fmt.Fprintf(b.cmd.ErrOrStderr(), "\r%.16s [%s] %3.0f%%%s%s", b.label, bar, 100*share, detail, eraseToEnd)
}

// showRuns takes a campaign's progress.
func (b *progressBar) showRuns(done float64, total int) {
	const slack = 1e-6 // a search's fractions may not add up to a whole run
	if b.visible && total > 0 {
		b.show(done/float64(total), fmt.Sprintf(" %d/%d runs", int(done+slack), total))
	}
}

// say writes a line, where the bar was.
func (b *progressBar) say(text string) {
	b.clear()
	say(b.cmd, text)
}

func (b *progressBar) clear() {
	if !b.drawn.IsZero() {
		b.drawn = time.Time{}
		fmt.Fprint(b.cmd.ErrOrStderr(), "\r"+eraseToEnd)
	}
}

func (b *progressBar) restart(label string) {
	b.label = label
	b.started = time.Now()
}
