#!/usr/bin/env node
import '../dist/js/halfulp.js';
