package io.gatehouse.it.lua;

import static io.gatehouse.it.lua.Scripts.lua;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Parallel;
import org.junit.jupiter.api.Test;

/** What scripts keep: sessions and the global store. */
class LuaStateIT extends GatewayTest {
    /** Answers with the value of the Lua code in a header, so that one configuration serves many cases. */
    private static final String CONSOLE = """
            function InputHeader(req, resp)
              if req:getHeader('X-Run') then
                request, session = req, req:getSession(req:getQuery() == 'create')
                resp:setBody(tostring((assert(load(req:getHeader('X-Run')))())))
                resp:send()
              end
            end
            """;

    private String run(String target, String code) {
        Message response = client.get(target, "X-Run: " + code);
        assertThat(response.status()).as("%s: %s", code, log()).isEqualTo(200);
        return response.body();
    }

    @Test
    void aSessionKeepsTypedValuesAndItsTimeouts() {
        gateway.serve(lua(new Site().session(), "/*", CONSOLE + """
                        function NotifySessionInvalidate(ended)
                          assert(not pcall(ended.setAttribute, ended, 'a', 1))
                          print('Ended with', ended:getAttribute('count') + 1, ended:getTimeToLive())
                        end
                        """)
                .with("HeaderDelegationFilter", "DelegateToBackend=X-Kept:SESSION:text;SESSION:count")
                .app(backend));

        assertThat(run("/", "return session")).isEqualTo("nil");
        run(
                "/?create",
                "for name, value in pairs {text = 'a', count = 3, part = 0.5, flag = false, bytes = '\\255\\0',"
                        + " table = {}, gone = 1} do session:setAttribute(name, value) end session:removeAttribute('gone')");
        assertThat(run(
                        "/",
                        "local all = '' for name, value in session:iterateAttributes() do"
                                + " all = all .. ('%s=%q '):format(name, value) end return all"))
                .isEqualTo("bytes=\"\u00ff\\0\" count=3 flag=false part=0x1p-1 text=\"a\" ");
        assertThat(received(client.get("/")).header("X-Kept")).isEqualTo("a3");
        assertThat(run("/", "return pcall(session.setAttribute, session, '@login/default', 'x')"))
                .isEqualTo("false");

        String cookie = client.cookies().get("gate");
        String id = run(
                "/",
                "session:renegotiate() session:setMaxLifetime(500) session:setInactiveTimeout(90) return session:getId()");
        assertThat(client.cookies().get("gate")).isNotEqualTo(cookie);
        assertThat(run(
                        "/",
                        "return session:getId() .. session:getMaxLifetime() .. session:getInactiveTimeout()"
                                + " .. session:getTimeToLive() // 31 .. (os.time() - session:getCreationTime()) // 60"))
                .isEqualTo(id + "5009020");
        run("/", "session:setInactiveTimeout(1)");
        await().until(() -> log().contains("Session end, 'Lua': Ended with 4 0"));
        assertThat(run("/", "return session")).isEqualTo("nil");
    }

    @Test
    void aScriptEndsALoginOrAsksForItAgain() {
        Site site = lua(new Site().session().login(), "/once", """
                function OutputHeader(req, resp)
                  session = req:getSession(false)
                  if session then session:invalidate() end
                end
                function NotifySessionInvalidate(ended) print('Gone:', ended:getAttribute('user.auth.UserId')) end
                """);
        gateway.serve(lua(site, "/run", CONSOLE).app(backend));
        String user = gateway.newUser();
        client.loggedInAs(user);

        assertThat(run("/run", "request:reauthenticate() return request:getAttribute('user.auth.UserId')"))
                .isEqualTo(user);
        assertThat(client.get("/").location()).isEqualTo("/?unlock");
        received(client.follow(client.logIn("/", user)));
        received(client.get("/"));

        Client copy = gateway.client().withCookiesOf(client);
        received(client.get("/once"));
        assertThat(copy.get("/").location()).isEqualTo("/?login");
        await().until(() -> log().contains("Gone: " + user));
    }

    @Test
    void theGlobalStoreIsSharedAndAnnouncesTimeouts() {
        String store = """
                package.path = package.path .. ';/some/folder/?.lua'
                store = require('GlobalStore').new('Shared')
                """;
        Site site = lua(new Site(), "/a", store + CONSOLE);
        lua(site, "/b", store + CONSOLE + """
                function GlobalStoreAttributeTimeout(name, value, from)
                  store:setAttribute('expired', name .. math.type(value) .. value .. from)
                end
                """);
        gateway.serve(site.app(backend));

        run("/a", "store:setAttribute('brief', 7, 1) store:setAttribute('bytes', '\\255\\0')");
        assertThat(Parallel.run(8, i -> run(i % 2 == 0 ? "/a" : "/b", "return store:increment('hits', 2)")))
                .containsExactlyInAnyOrder("2", "4", "6", "8", "10", "12", "14", "16");
        assertThat(Parallel.run(4, i -> run("/a", "return store:addAttribute('lock', true)")))
                .containsOnlyOnce("true");
        assertThat(run("/b", "return store:removeAttribute('bytes')")).isEqualTo("\u00ff\0");
        assertThat(run("/a", "return store:getAttribute('bytes') or require('GlobalStore').new():getAttribute('hits')"))
                .isEqualTo("nil");
        assertThat(run("/a", "return select(2, pcall(store.setAttribute, store, 'a', ('x'):rep(70000)))"))
                .contains("longer than 65536 bytes");
        await().until(() -> run("/a", "return store:getAttribute('expired')").equals("briefinteger7Shared"));
        assertThat(run("/a", "return store:getAttribute('brief')")).isEqualTo("nil");
    }
}
