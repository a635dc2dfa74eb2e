# Needs gfortran and FFTW (Debian: apt-get install gfortran libfftw3-dev make).
FC = gfortran
FFLAGS = -std=f2008 -O3 -march=native
LDLIBS = -lfftw3
SOURCES = ../horbc_wall.f90 channel_grid.f90 channel_solvers.f90 channel_momentum.f90 \
          channel_flow.f90 channel_statistics.f90 channel_fields.f90 channel.f90

run: channel
	./channel channel.nml

channel: $(SOURCES)
	$(FC) $(FFLAGS) $(SOURCES) $(LDLIBS) -o $@

.PHONY: run
