import path from 'node:path';
import type {Settings} from '../config/settings.js';
import type {Adapter} from './adapter.js';
import {claudeCode} from './claude-code.js';
import {codex} from './codex.js';
import {gemini} from './gemini.js';

/** The name recorded for a command that is no agent we know. */
export const plainAgent = 'shell';

export const builtInAdapters: Adapter[] = [claudeCode, codex, gemini];

export const listAdapters = (_settings: Settings): Adapter[] => builtInAdapters;

/** By its own name, or by that of one of its commands. */
export const adapterNamed = (adapters: readonly Adapter[], name: string) =>
	adapters.find(adapter => adapter.name === name) ?? adapters.find(adapter => adapter.commands.some(command => command.name === name));

export const adapterOfCommand = (adapters: readonly Adapter[], [program = '', first]: readonly string[]) =>
	adapters.find(adapter => adapter.commands.some(({name, subcommand}) => name === path.basename(program) && (subcommand === undefined || subcommand === first)));
