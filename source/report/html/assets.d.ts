// The build puts these files in as text.
declare module '*.css' {
	const text: string;
	export default text;
}
