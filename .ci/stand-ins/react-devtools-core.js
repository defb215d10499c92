// With DEV set, Ink would send what is on screen to a developer tools port. The package is not installed either.
const devTools = {initialize() {}, connectToDevTools() {}};

export default devTools;
