#!/usr/bin/env node
import '../dist/cli/halfulp.js';
