function mpc = six
% Two areas, with a tap, a phase shifter, a series capacitor, a shunt, an angle limit and a fixed generator.
mpc.version = '2';
mpc.baseMVA = 100;
%	bus_i	type	Pd	Qd	Gs	Bs	area	Vm	Va	baseKV	zone	Vmax	Vmin
mpc.bus = [
	1	3	0	0	0	0	1	1	0	230	1	1.1	0.9;
	2	2	40	0	0	0	1	1	0	230	1	1.1	0.9;
	3	1	70	0	5	0	1	1	0	230	1	1.1	0.9;
	4	2	90	0	0	0	2	1	0	230	1	1.1	0.9;
	5	1	110	0	0	0	2	1	0	230	1	1.1	0.9;
	6	2	30	0	0	0	2	1	0	230	1	1.1	0.9;
];
%	bus	Pg	Qg	Qmax	Qmin	Vg	mBase	status	Pmax	Pmin
mpc.gen = [
	1	0	0	0	0	1	100	1	300	0;
	2	0	0	0	0	1	100	1	120	10;
	4	0	0	0	0	1	100	1	200	0;
	6	0	0	0	0	1	100	1	20	20;
];
%	fbus	tbus	r	x	b	rateA	rateB	rateC	ratio	angle	status	angmin	angmax
mpc.branch = [
	1	2	0.01	0.10	0	0	0	0	0	0	1	-360	360;
	1	3	0.02	0.12	0	150	0	0	0.95	0	1	-30	30;
	2	3	0.01	0.15	0	100	0	0	0	0	1	0	0;
	3	4	0.02	0.20	0	60	0	0	0	0	1	-30	30;
	2	5	0.03	0.25	0	120	0	0	1	-3	1	-30	30;
	4	5	0.01	0.10	0	100	0	0	0	0	1	-30	30;
	5	6	0	-0.05	0	80	0	0	0	0	1	-10	20;
	4	6	0.02	0.30	0	80	0	0	0	0	1	-30	30;
];
%	model	startup	shutdown	n	c2	c1	c0
mpc.gencost = [
	2	0	0	3	0	12	100;
	2	0	0	3	0.05	18	0;
	2	0	0	3	0.02	35	50;
	2	0	0	3	0	40	0;
];
