package trace

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"strconv"

	"pgmsim/internal/base/csvtext"
	"pgmsim/internal/base/units"
	"pgmsim/pgm"
	"pgmsim/topology"
)

// WriteCSV writes a row for each event.
func WriteCSV(ctx context.Context, w io.Writer, s pgm.Scenario, filter Filter) error {
	out := bufio.NewWriter(w)
	fmt.Fprint(out, csvtext.Row("time_ms", "event", "packet", "seq", "node", "to", "arrival_ms"))
	err := filter.Replay(ctx, s, func(e pgm.Event) error {
		_, err := out.WriteString(row(s.Tree, e))
		return err
	})
	return cmp.Or(err, out.Flush())
}

func row(tree *topology.Tree, e pgm.Event) string {
	var kind, to, arrival string
	if e.OnLink {
		kind = e.Kind.String()
		to = tree.ID(e.To)
	}
	if e.Action == pgm.Sent {
		arrival = units.Format(e.Arrival.Ms())
	}
	at := units.Format(e.At.Ms())
	return csvtext.Row(at, string(e.Action), kind, strconv.Itoa(e.Seq), tree.ID(e.Node), to, arrival)
}
