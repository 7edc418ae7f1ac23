package trace

import (
	"bufio"
	"cmp"
	"context"
	"io"

	"pgmsim/cmd/pgmsim/internal/pcap"
	"pgmsim/internal/chart/story"
	"pgmsim/pgm"
)

// WriteCapture writes the packets of the filter's link as a pcap file.
func WriteCapture(ctx context.Context, w io.Writer, s pgm.Scenario, filter Filter) error {
	out := bufio.NewWriter(w)
	capture, err := pcap.NewWriter(out, s, pcap.AddressesOf(s.Tree), filter.link)
	if err != nil {
		return err
	}
	err = story.Replay(ctx, s, func(e pgm.Event) error {
		capture.Observe(e)
		if !filter.keeps(&s.Settings, e) || e.Action == pgm.Overflowed { // that never was on the wire
			return nil
		}
		return capture.Write(e, e.At)
	})
	return cmp.Or(err, out.Flush())
}
