package main

import (
	"cmp"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"pgmsim/cmd/pgmsim/internal/slurm"
	"pgmsim/cmd/pgmsim/internal/study"
	"pgmsim/experiments"
	"pgmsim/internal/base/badinput"
)

type slurmFlags struct {
	studyFlags
	request slurm.Request
	submit  bool
}

func slurmCommand() *cobra.Command {
	var f slurmFlags
	cmd := &cobra.Command{
		Use:   "slurm CONFIG [-- SBATCH_OPTION...]",
		Short: "Write or submit a Slurm job array for an experiment",
		Long: `Write a job array that runs an experiment in shards, and a dependent job that builds the report.
The nodes must see this program and the output folder at the same paths.`,
		Example: `  pgmsim slurm study.yaml --shards 50 --submit -- --partition=short --time=30 --cpus-per-task=4
  pgmsim slurm study.yaml --shards 500 --throttle 20 --submit -- --mem-per-cpu=1280M
  pgmsim slurm table4 && sh out/table4/slurm/submit.sh`,
		ValidArgsFunction: completeConfig,
		Args: func(cmd *cobra.Command, args []string) error {
			dash := cmd.ArgsLenAtDash()
			if dash >= 0 {
				args = args[:dash]
			}
			return needs("CONFIG")(cmd, args)
		},
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0], args[1:]) },
	}
	f.addFlags(cmd)
	cmd.Flags().IntVar(&f.request.Shards, "shards", 10, "number of tasks in the array")
	cmd.Flags().IntVar(&f.request.Throttle, "throttle", 0, "how many tasks may run at once (default: any number)")
	cmd.Flags().BoolVar(&f.submit, "submit", false, "submit the jobs now, with sbatch")
	return cmd
}

func (f *slurmFlags) run(cmd *cobra.Command, config string, options []string) error {
	f.request.Options = options
	if err := f.request.Check(); err != nil {
		return err
	}
	if _, err := exec.LookPath("sbatch"); f.submit && err != nil {
		return badinput.Errorf("sbatch is not on PATH; run this on a Slurm login node, " +
			"or leave out --submit to only write the scripts")
	}
	s, err := study.Load(f.config(config), f.out)
	if err != nil {
		return err
	}
	if err := s.Prepare(cmd.Context(), experiments.Options{Note: func(note string) { say(cmd, note) }}); err != nil {
		return err
	}
	if err := s.CheckAllowed(); err != nil {
		return err
	}
	if err := s.SetUp(cmd.Context()); err != nil {
		return err
	}
	job, err := s.SlurmJob(f.request)
	if err != nil {
		return err
	}
	script, err := job.Write()
	if err != nil {
		return err
	}
	if strings.Contains(job.Program, "go-build") {
		say(cmd, "this program is a temporary build of go run, which the nodes may not find; use make install")
	}
	for _, p := range s.Parts {
		say(cmd, study.OutdatedNote(p.Dir))
	}
	say(cmd, f.request.MemoryAdvice(s.RunBytes()))
	if f.submit {
		return submit(cmd, script)
	}
	fmt.Fprintln(cmd.OutOrStdout(), script)
	say(cmd, "run that script to submit the jobs, or add --submit")
	return nil
}

// submit runs the script, which gives the details of any failure itself.
func submit(cmd *cobra.Command, script string) error {
	shell := exec.CommandContext(cmd.Context(), "sh", script)
	shell.Stdout = cmd.OutOrStdout()
	shell.Stderr = cmd.ErrOrStderr()
	err := shell.Run()
	if err == nil {
		return nil
	}
	switch shell.ProcessState.ExitCode() {
	case slurm.ExitNotSubmitted:
		return errors.New("sbatch refused the jobs, and nothing is queued; mend the options, and submit again")
	case slurm.ExitTooLarge:
		return badinput.Errorf("--shards is over the cluster's limit, so nothing was submitted")
	case slurm.ExitNoReport:
		return errors.New("the shards are queued without a job to build the report")
	case slurm.ExitIncomplete:
		return fmt.Errorf("the jobs have ended without a full report; their logs are in %s", filepath.Dir(script))
	}
	return cmp.Or(cmd.Context().Err(), err)
}
