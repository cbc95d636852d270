package io.gatehouse.it.lua;

import static io.gatehouse.it.lua.Scripts.lua;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.Backend;
import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Parallel;
import io.gatehouse.testing.Programs;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Scripts that work on headers, answer themselves, fail, or make side calls. */
class LuaHeadersIT extends GatewayTest {

    @Test
    void aScriptReadsAndChangesRequestAndResponse() {
        gateway.write("WEB-INF/shared.lua", "function string.shout(text) return text:upper() .. '!' end");
        Site site =
                lua(new Site(), "/*", """
                function InputHeader(req, resp)
                  local names = {}
                  for name, value in req:iterateHeaders() do names[#names + 1] = name:lower() == 'x-two' and value or nil end
                  req:setHeader('X-Seen', table.concat({req:getMethod(), req:getRequestUri(), req:getRequestPath(),
                    req:getQuery(), req:getParameter('q'), req:getHeader('x-two'), #req:getHeaders('X-Two'), #names,
                    req:getRemoteAddr(), req:getEnv('REQUEST_SCHEME'), require('Utils').parseCookieHeader(req).b}, '|'))
                  req:removeHeader('X-Two')
                  req:addHeader('X-Greeting', MyGreeting:shout())
                  req:setAttribute('count', 3)
                  req:setAttribute('skipped', {})
                  req:setEnv('tenant', 'blue')
                  req:setEnv('GONE', 'soon')
                  req:removeAttribute('GONE')
                  assert(not pcall(req.setEnv, req, 'REMOTE_ADDR', '127.0.0.9') and req:getSession(false) == nil)
                  resp:setHeader('X-Early', 'script')
                  kept = require('Utils').randomText()
                end
                function OutputHeader(req, resp)
                  local attributes, codes = {}, require 'Encoders'
                  for name, value in req:iterateAttributes() do attributes[name] = value end
                  assert(attributes.count == 3 and req:getAttribute('count') == 3 and not attributes.skipped and not attributes.GONE)
                  assert(codes.base64Decode(codes.base64Encode('\\255\\0')) == '\\255\\0' and not codes.base64Decode('!'))
                  resp:setHeader('X-Coded', codes.urlEncode('a b/\\255') .. codes.urlDecode('%41+') .. codes.htmlEncode('<'))
                  resp:setHeader('X-Was', resp:getStatus() .. ' ' .. #resp:getHeaders('Set-Cookie') .. ' ' .. #kept)
                  resp:setStatus(201)
                  resp:removeHeader('X-Powered-By')
                  resp:addHeader('Set-Cookie', 'c=3')
                  resp:setHeader('Content-Length', 1)
                  req:getTracer():notice('AUDIT', 'first\\nsecond')
                  nevis.io.tracer.new('billing'):error('grouped')
                  req:getTracer():debug('hidden')
                  req:getTracer():data('hidden')
                  print('printed', 1)
                end
                """, "Script.Path=WEB-INF/shared.lua", "Script.Namespace=My", "MyGreeting=hello");
        backend.saying("body", "X-Powered-By: old", "X-Early: app", "Set-Cookie: a=1", "Set-Cookie: b=2");
        gateway.serve(site.with("HeaderDelegationFilter", "DelegateToBackend=X-Env:ENV:tenant;ENV:count")
                .app(backend));

        Message response = client.get("/a%20b?q=%C3%BC", "X-Two: 1", "X-Two: 2", "Cookie: a=x; b=y");
        assertThat(response.status() + response.body()).as(log()).isEqualTo("201body");
        assertThat(Stream.of("X-Seen", "X-Two", "X-Greeting", "X-Env").map(backend.last()::header))
                .containsExactly(
                        Message.utf8("GET|/a%20b|/a b|q=%C3%BC|ü|1, 2|2|2|127.0.0.1|https|y"), null, "HELLO!", "blue3");
        assertThat(Stream.of("X-Was", "X-Powered-By", "X-Early", "X-Coded").map(response::header))
                .containsExactly("200 2 22", null, "script", "a%20b%2F%FFA &lt;");
        assertThat(response.headers("Set-Cookie")).containsExactly("a=1", "b=2", "c=3");
        await().untilAsserted(() -> assertThat(log())
                .contains("'Lua': [AUDIT] first?second", "'Lua': grouped", "'Lua': printed 1")
                .doesNotContain("hidden"));
    }

    @Test
    void aScriptAnswersReroutesAndSeesTheGatewaysOwnErrors() {
        Site site = lua(new Site(), "/*", """
                function InputHeader(req, resp)
                  if req:getRequestPath() == '/deny' then
                    resp:setBody('no')
                    resp:send(401)
                  elseif req:getParameter('to') then
                    req:setRequestUri(req:getParameter('to'))
                    req:setQuery('moved')
                  end
                end
                function OutputHeader(req, resp)
                  resp:setHeader('X-Status', resp:getStatus())
                  if req:getQuery() == 'replace' then resp:setBody('replaced') end
                  if req:getQuery() == 'empty' then resp:setStatus(204) end
                end
                """);
        backend.saying("ok", "ETag: \"1\"");
        gateway.serve(site.filter(
                        "Guard", "HeaderValidationFilter", "/guarded/*", "RequestHeaderRules=Host:.*:deny:silent:451")
                .app(backend));

        Message denied = client.get("/deny");
        assertThat(denied.status() + denied.body() + denied.header("Content-Type"))
                .startsWith("401notext/plain");
        assertThat(denied.header("WWW-Authenticate")).isEqualTo("Gatehouse");
        Message guarded = client.get("/?to=/guarded/x");
        assertThat(guarded.status() + " " + guarded.header("X-Status")).isEqualTo("451 451");
        assertThat(client.get("/?to=/a/../guarded/x").status()).isEqualTo(500);
        assertThat(backend.requests()).isEmpty();
        assertThat(received(client.get("/?to=/other")).target()).isEqualTo("/other?moved");
        Message replaced = client.get("/?replace");
        assertThat(replaced.body() + replaced.header("ETag")).isEqualTo("replacednull");
        assertThat(client.get("/guarded/?replace"))
                .matches(page -> page.status() == 451 && page.body().equals("replaced"));
        assertThat(client.get("/?empty").status()).isEqualTo(204);
    }

    @Test
    void aFailingScriptGives500AndLetsNothingThrough() throws Exception {
        Site site = lua(new Site(), "/*", """
                function InputHeader(req, resp)
                  assert(earlier == nil)
                  earlier = true
                  local how = req:getQuery()
                  if how == 'error' then error('private detail') end
                  if how == 'header' then req:setHeader('X-A', 'a\\r\\nX-B: b') end
                  if how == 'loop' then pcall(function() for i = 1, 100000 do end end) end
                  if how == 'memory' then pcall(string.rep, 'x', 2000000) end
                end
                function OutputHeader(req, resp)
                  assert(req:getQuery() ~= 'late')
                end
                """, "Script.MaxInstructions=50000", "Script.MaxMemory=1048576");
        lua(site, "/slow", "function InputHeader() for i = 1, 1e7 do end end", "Script.MaxTime=10");
        lua(site, "/single", "function InputHeader() end function OutputHeader() end", "Script.MaxStates=1");
        gateway.serve(site.app(backend));

        for (String target : List.of("/?error", "/?header", "/?loop", "/?memory", "/slow")) {
            Message response = client.get(target);
            assertThat(response.status()).as(target).isEqualTo(500);
            assertThat(response.body()).doesNotContain("private detail");
        }
        assertThat(backend.requests()).isEmpty();
        await().untilAsserted(() -> assertThat(log())
                .contains("Script:5: private detail", "Script.MaxInstructions", "Script.MaxMemory", "Script.MaxTime"));
        assertThat(client.get("/?late").status()).isEqualTo(500);
        assertThat(Parallel.run(8, i -> client.get("/").body())).containsOnly("ok");

        CompletableFuture<Integer> second = new CompletableFuture<>();
        backend.answering(call -> {
            second.complete(gateway.client().get("/single").status());
            call.reply(200, "ok");
        });
        received(client.get("/single"));
        assertThat(second.get()).isEqualTo(503);
    }

    @Test
    void sideCallsGoToANamedServletThroughItsFilters() throws IOException {
        Backend side = newBackend(0)
                .answering(call -> call.reply(202, "side:" + call.request().body(), "X-Side: yes"));
        Site site = lua(new Site(), "/*", """
                function InputHeader(req, resp)
                  local answer, how = nevis.filter.lua.response.new(), req:getRequestPath()
                  if how == '/own' then
                    local own = nevis.filter.lua.request.new()
                    own:setMethod('PUT')
                    own:setRequestUri('/old?a=1')
                    own:setRequestPath('/a b')
                    own:setBody('made up')
                    req:getDispatcher('Side'):forward(own, answer)
                  elseif how == '/instead' then
                    return req:getDispatcher('Side'):forward(req, resp)
                  elseif how == '/many' then
                    while true do req:getDispatcher('Side'):forward(req, answer) end
                  else
                    req:setRequestPath('/check')
                    req:getDispatcher(req:getQuery()):forward(req, answer)
                  end
                  req:setHeader('X-Answer', answer:getStatus() .. answer:getBody() .. tostring(answer:getHeader('X-Side')))
                end
                """);
        gateway.serve(site.tracer("OnSide", "")
                .map("filter", "OnSide", "<servlet-name>Side</servlet-name>")
                .connector("Side", "", side)
                .servlet("Down", "HttpConnectorServlet", "", "InetAddress=127.0.0.1:" + Programs.freePort())
                .app(backend));

        Message passed = received(client.post("/form?Side", "a=1"));
        assertThat(passed.target() + passed.body() + passed.header("X-Answer"))
                .isEqualTo("/form?Sidea=1202side:a=1yes");
        assertThat(side.last().target() + side.last().header("X-Trail")).isEqualTo("/check?SideOnSide");
        assertThat(received(client.get("/own")).header("X-Answer")).isEqualTo("202side:made upyes");
        assertThat(side.last().startLine()).startsWith("PUT /a%20b?a=1 ");
        assertThat(received(client.get("/?Down")).header("X-Answer")).isEqualTo("502nil");
        Message instead = client.get("/instead");
        assertThat(instead.status() + instead.body() + instead.header("X-Side")).isEqualTo("202side:yes");
        assertThat(Stream.of("/?Absent", "/many")
                        .map(target -> client.get(target).status()))
                .containsOnly(500);
        assertThat(side.requests()).hasSize(3 + 16);
    }
}
