/** The fields that we use of Linux's `/proc/PID/stat`. */
export function parseProcStat(text: string) {
	// The program's name comes first, in parentheses, and may itself hold spaces and parentheses.
	const fields = text.slice(text.lastIndexOf(')') + ') '.length).split(' ');
	const {0: state, 2: group, 5: foregroundGroup, 19: startTime} = fields;
	return {
		isZombie: state === 'Z',
		group: Number(group),
		foregroundGroup: Number(foregroundGroup),
		startTime,
	};
}
