// Drives npm's http-cache-tests, which lies in the folder SUITE. `bench/run CacheSuite` starts all parts.
//   node cache-tests.mjs SUITE origin PORT    the suite's origin, on loopback only
//   node cache-tests.mjs SUITE run URL        one line for each test: kind, pass or fail, id, reason
import { createRequire } from 'node:module'
import net from 'node:net'
import os from 'node:os'
import path from 'node:path'
import { pathToFileURL } from 'node:url'

const TESTS_AT_ONCE = 40

const [folder, command, argument] = process.argv.slice(2)
const suite = path.resolve(folder)
const load = file => import(pathToFileURL(path.join(suite, file)))

async function origin (port) {
  // The suite names no address, and would listen on all of them.
  const listen = net.Server.prototype.listen
  net.Server.prototype.listen = function () { return listen.call(this, Number(port), '127.0.0.1') }
  Object.assign(process.env, { npm_config_protocol: 'http', npm_config_port: port, npm_config_pidfile: os.devNull })
  // It also serves the files of its working folder.
  process.chdir(suite)
  await load('server/server.mjs')
}

async function run (url) {
  const groups = [...(await load('tests/index.mjs')).default, (await load('tests/surrogate-control.mjs')).default]
  const runner = await load('client/runner.mjs')
  const fetch = createRequire(path.join(suite, 'cli.mjs'))('node-fetch')
  // Some responses are fresh for two seconds, which a server that has just started can use up on 100 tests at once.
  for (let i = 0; i < 100; i++) await (await fetch(`${url}/package.json?${i}`)).text()
  await runner.runTests(groups, fetch, false, url, TESTS_AT_ONCE)
  const results = runner.getResults()
  const tests = new Map(groups.flatMap(group => group.tests).map(test => [test.id, test]))
  // As in the suite's own tables, a test counts only if those that it depends on pass too.
  const fault = id => {
    const unmet = (tests.get(id).depends_on ?? []).find(fault)
    return unmet ? `depends on ${unmet}` : results[id] === true ? '' : String(results[id]).replace(/\s+/g, ' ')
  }
  for (const id of Object.keys(results)) {
    console.log(tests.get(id).kind ?? 'required', fault(id) ? 'fail' : 'pass', id, fault(id))
  }
}

await { origin, run }[command](argument)
