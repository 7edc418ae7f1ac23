package main

import (
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"
)

// A progressBar keeps one line of stderr up to date, if that is a terminal.
type progressBar struct {
	cmd            *cobra.Command
	label          string
	isTerminal     bool
	started, drawn time.Time
}

func newProgressBar(cmd *cobra.Command, label string, quiet bool) *progressBar {
	f, isFile := cmd.ErrOrStderr().(*os.File)
	return &progressBar{cmd: cmd, label: label, isTerminal: !quiet && isFile && term.IsTerminal(int(f.Fd())), started: time.Now()}
}

func (b *progressBar) show(share float64, detail string) {
	const width = 24
	if !b.isTerminal || time.Since(b.drawn) < 100*time.Millisecond {
		return
	}
	b.drawn, share = time.Now(), min(share, 1)
	if spent := time.Since(b.started); spent > time.Second && share > 0 {
		detail += fmt.Sprintf(" %s left", time.Duration(float64(spent)*(1-share)/share).Round(time.Second))
	}
	filled := int(share * width)
	fmt.Fprintf(b.cmd.ErrOrStderr(), "\r%.16s [%s%s] %3.0f%%%s\x1b[K", b.label, strings.Repeat("#", filled), strings.Repeat("-", width-filled), 100*share, detail)
}

func (b *progressBar) clear() {
	if !b.drawn.IsZero() {
		b.drawn = time.Time{}
		fmt.Fprint(b.cmd.ErrOrStderr(), "\r\x1b[K")
	}
}

func (b *progressBar) restart() { b.started = time.Now() }
