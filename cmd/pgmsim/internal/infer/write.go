package infer

import (
	"cmp"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"pgmsim/internal/base/atomicfile"
	"pgmsim/internal/record"
)

// The files. Those that a run has too are named apart, but for the config and the report.
const (
	observedFile   = "observed.csv"
	receiversFile  = "observed_receivers.csv"
	timelineFile   = "observed_timeline.csv"
	unrepairedFile = "observed_unrepaired.csv"
	networkFile    = "network.csv"
	trafficFile    = "traffic.csv"
	configFile     = record.ConfigFile
	checkFile      = "check.csv"
	reportFile     = "report.html"
)

// Write fills a folder, and runs the check on the config that it has written there.
func (n *Inference) Write(ctx context.Context, dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return atomicfile.Explain(dir, err)
	}
	write := func(file, text string) error { return atomicfile.WriteBytes(filepath.Join(dir, file), []byte(text)) }
	err := cmp.Or(
		removeAll(dir, networkFile, trafficFile, configFile, checkFile), // or they would pass for this session's
		write(observedFile, n.observedTable().CSV()),
		write(timelineFile, n.timelineTable().CSV()),
		write(unrepairedFile, n.unrepairedTable().CSV()),
	)
	if err != nil {
		return err
	}
	if n.network != nil {
		if !n.traffic.isSteady {
			err = atomicfile.Write(filepath.Join(dir, trafficFile), func(w io.Writer) error {
				return n.traffic.writeFile(w, n.session)
			})
		}
		if err = cmp.Or(err, write(networkFile, n.networkTable().CSV()), write(configFile, n.config())); err != nil {
			return err
		}
		if n.check, err = n.runCheck(ctx, filepath.Join(dir, configFile)); err != nil {
			return err
		}
		err = write(checkFile, n.figuresTable().CSV())
	}
	return cmp.Or(
		err,
		write(receiversFile, n.receiversTable().CSV()),
		atomicfile.Write(filepath.Join(dir, reportFile), n.report().Render),
	)
}

func removeAll(dir string, files ...string) error {
	for _, file := range files {
		path := filepath.Join(dir, file)
		if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return atomicfile.Explain(path, err)
		}
	}
	return nil
}
