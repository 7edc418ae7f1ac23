package trace

import (
	"bufio"
	"cmp"
	"context"
	"io"
	"slices"

	"pgmsim/internal/writers/pcap"
	"pgmsim/pgm"
)

// WriteCapture writes the packets of the filter's link as a pcap file.
func WriteCapture(ctx context.Context, w io.Writer, s pgm.Scenario, filter Filter) error {
	out := bufio.NewWriter(w)
	capture, err := pcap.NewWriter(out, s.Traffic.PacketBytes, serverAbove(s, filter.link))
	if err != nil {
		return err
	}
	err = filter.Replay(ctx, s, func(e pgm.Event) error {
		if e.Action == pgm.Overflowed { // it never was on the wire
			return nil
		}
		return capture.Write(e)
	})
	return cmp.Or(err, out.Flush())
}

func serverAbove(s pgm.Scenario, node int) int {
	server := s.Tree.Parent(node)
	for server != 0 && !slices.Contains(s.Servers, server) {
		server = s.Tree.Parent(server)
	}
	return server
}
