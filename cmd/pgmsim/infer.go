package main

import (
	"context"
	"fmt"
	"io"
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"pgmsim/cmd/pgmsim/internal/infer"
	"pgmsim/cmd/pgmsim/internal/observe"
	"pgmsim/internal/base/badinput"
	"pgmsim/internal/base/textfile"
	"pgmsim/sim"
)

type inferFlags struct {
	out, shape, session string
	backoffMs           float64
	jobs                int
	force, quiet        bool
}

func inferCommand() *cobra.Command {
	var f inferFlags
	cmd := &cobra.Command{
		Use:   "infer PUBLISHER.pcap [[ADDRESS=]SUBSCRIBER.pcap ...]",
		Short: "Find the network and a config from packet captures, and check them",
		Long: `Read the capture of a PGM session at its publisher, and any at its subscribers. Write what they show,
the tree with each link's loss and delay, and a config that runs the session on it. Then simulate that, and compare.
A subscriber may give a CSV log of the sequence numbers that it missed, in place of a capture.
Put its address before a log, and before the capture of a host that never asked for a packet.`,
		Example: `  pgmsim infer publisher.pcap --out found
  pgmsim infer publisher.pcap london.pcap 10.0.0.5=missed.csv --shape shape.csv --out known`,
		Args: func(cmd *cobra.Command, args []string) error {
			return needs("PUBLISHER.pcap")(cmd, args[:min(len(args), 1)])
		},
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0], args[1:]) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.out, "out", filepath.Join("out", "infer"), "output `folder`")
	flags.StringVar(&f.shape, "shape", "", "topology `file` with the tree, whose leaves are named by their addresses")
	flags.StringVar(&f.session, "session", "", "which of several: its `id`, its publisher, its group or its port")
	timeFlag(flags, &f.backoffMs, "backoff", "", "the receivers' longest back-off (default: read from their NAKs)")
	jobsFlag(cmd, &f.jobs)
	flags.BoolVar(&f.force, "force", false, "replace the files in the output folder")
	flags.BoolVar(&f.quiet, "quiet", false, "show no progress, only results and warnings")
	return cmd
}

func (f *inferFlags) run(cmd *cobra.Command, publisher string, subscribers []string) error {
	if f.out == "" {
		return badinput.Errorf("--out is empty; name a folder")
	}
	if err := checkFolder(f.out, f.force); err != nil {
		return err
	}
	bar := newProgressBar(cmd, "reading", f.quiet)
	defer bar.clear()
	request, err := f.request(&inputs{ctx: cmd.Context(), bar: bar}, publisher, subscribers)
	if err != nil {
		return err
	}
	request.Progress = func(step string, share float64) {
		if step != bar.label {
			bar.restart(step)
		}
		bar.show(share, "")
	}
	defer tuneCollector(usualGrowthPct)()
	found, err := infer.Run(cmd.Context(), request)
	if err != nil {
		return err
	}
	for _, note := range found.Notes() {
		bar.say(note)
	}
	if err := found.Write(cmd.Context(), f.out); err != nil {
		return err
	}
	bar.clear()
	fmt.Fprint(cmd.OutOrStdout(), found.Text(f.out, terminalWidth(cmd)))
	return nil
}

func (f *inferFlags) request(in *inputs, publisher string, subscribers []string) (r infer.Request, err error) {
	r = infer.Request{Session: f.session, Backoff: sim.FromMs(f.backoffMs), Workers: f.jobs}
	if r.Publisher, err = in.add(publisher); err != nil {
		return r, err
	}
	for _, argument := range subscribers {
		s := observe.Subscriber{}
		path := argument
		before, after, hasBoth := strings.Cut(argument, "=")
		if address, err := netip.ParseAddr(before); hasBoth && err == nil {
			s.Address = address.Unmap().WithZone("")
			path = after
		} else if _, err := os.Stat(argument); hasBoth && err != nil {
			return r, badinput.Errorf("%s: there is no such file, and %s is no IP address; "+
				"write ADDRESS=FILE or only FILE",
				argument, badinput.Quote(before))
		}
		s.Named = addressInName(path)
		if s.File, err = in.add(path); err != nil {
			return r, err
		}
		r.Subscribers = append(r.Subscribers, s)
	}
	if f.shape != "" {
		r.Shape, err = infer.ReadShape(f.shape)
	}
	return r, err
}

// addressInName is that of a file such as 10.0.0.5.pcap.gz, or else zero.
func addressInName(path string) netip.Addr {
	name := strings.TrimSuffix(filepath.Base(path), ".gz")
	address, _ := netip.ParseAddr(strings.TrimSuffix(name, filepath.Ext(name)))
	return address
}

// inputs show on a bar how much of some files has been read, and end the reading on an interrupt.
type inputs struct {
	ctx context.Context
	bar *progressBar

	lock                  sync.Mutex
	seen                  []os.FileInfo
	totalBytes, readBytes int64
}

func (in *inputs) add(path string) (observe.File, error) {
	info, err := os.Stat(path)
	if err != nil {
		return observe.File{}, textfile.CannotOpen(path, err)
	}
	if info.IsDir() {
		return observe.File{}, badinput.Errorf("%s is a folder; name the captures in it, the publisher's first", path)
	}
	for _, earlier := range in.seen {
		if os.SameFile(earlier, info) {
			return observe.File{}, badinput.Errorf("%s is given twice; name each once, the publisher's first", path)
		}
	}
	in.seen = append(in.seen, info)
	in.totalBytes += info.Size()
	return observe.File{Name: path, Open: func() (io.ReadCloser, error) {
		file, err := os.Open(path)
		if err != nil {
			return nil, textfile.CannotOpen(path, err)
		}
		return &input{ReadCloser: file, inputs: in}, nil
	}}, nil
}

type input struct {
	io.ReadCloser
	*inputs
}

func (in *input) Read(p []byte) (int, error) {
	if err := in.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := in.ReadCloser.Read(p)
	in.lock.Lock()
	defer in.lock.Unlock()
	in.readBytes += int64(n)
	in.bar.show(float64(in.readBytes)/float64(max(in.totalBytes, 1)), "")
	return n, err
}
