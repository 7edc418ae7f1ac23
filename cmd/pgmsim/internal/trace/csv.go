package trace

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"strconv"
	"strings"

	"pgmsim/internal/base/csvtext"
	"pgmsim/internal/base/lists"
	"pgmsim/internal/base/units"
	"pgmsim/internal/chart/story"
	"pgmsim/pgm"
	"pgmsim/topology"
)

// WriteCSV writes a row for each event.
func WriteCSV(ctx context.Context, w io.Writer, s pgm.Scenario, filter Filter) error {
	out := bufio.NewWriter(w)
	fmt.Fprint(out, csvtext.Row("time_ms", "event", "packet", "seq", "node", "to", "arrival_ms", "payload_bytes",
		"more_seqs", "group_end", "parity_count", "parity_index", "backoff_ms", "repairer", "mark"))
	err := story.Replay(ctx, s, func(e pgm.Event) error {
		if !filter.keeps(&s.Settings, e) {
			return nil
		}
		_, err := out.WriteString(csvtext.Row(append(mainCells(s.Tree, e), optionCells(s.Tree, e)...)...))
		return err
	})
	return cmp.Or(err, out.Flush())
}

func mainCells(tree *topology.Tree, e pgm.Event) []string {
	var kind, seq, to, arrival string
	if e.OnLink {
		kind = e.Kind.String()
		to = tree.ID(e.To)
	}
	if story.HasNumber(e) {
		seq = strconv.Itoa(e.Seq)
	}
	if e.Action == pgm.Sent {
		arrival = units.Format(e.Arrival.Ms())
	}
	at := units.Format(e.At.Ms())
	return []string{at, string(e.Action), kind, seq, tree.ID(e.Node), to, arrival, unlessZero(e.PayloadBytes)}
}

func optionCells(tree *topology.Tree, e pgm.Event) []string {
	o := cmp.Or(e.Options, &pgm.PacketOptions{})
	more := lists.Map(o.More, func(seq int32) string { return strconv.Itoa(int(seq)) })
	var index, backoff, repairer, mark string
	if e.Kind == pgm.Parity {
		index = strconv.Itoa(o.ParityIndex)
	}
	if o.Backoff > 0 {
		backoff = units.Format(o.Backoff.Ms())
	}
	if o.Repairer != 0 {
		repairer = tree.ID(o.Repairer)
	}
	switch {
	case o.Proactive:
		mark = "proactive"
	case o.Bypass:
		mark = "bypass"
	}
	return []string{
		strings.Join(more, " "), unlessZero(o.GroupEnd), unlessZero(o.ParityCount), index, backoff, repairer, mark,
	}
}

func unlessZero(n int) string {
	if n == 0 {
		return ""
	}
	return strconv.Itoa(n)
}
