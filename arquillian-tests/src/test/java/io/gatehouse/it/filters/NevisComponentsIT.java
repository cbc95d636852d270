package io.gatehouse.it.filters;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Backend;
import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import java.io.IOException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Components that real nevisProxy files use. */
class NevisComponentsIT extends GatewayTest {
    private int statusOf(String json) {
        return client.send("POST", "/", json, "Content-Type: application/json").status();
    }

    @Test
    void jsonIsHeldToItsLimits() {
        gateway.serve(new Site()
                .with(
                        "JsonFilter",
                        "StatusCode=422",
                        "MaxElementNumber=3",
                        "MaxElementSize=4",
                        "MaxNestingDepth=2",
                        "BlockOnError=Condition:HEADER:X-Trial:.\nlog")
                .app(backend));

        assertThat(statusOf("{\"a\": [1, \"four\"]}")).isEqualTo(200);
        assertThat(backend.last().body()).isEqualTo("{\"a\": [1, \"four\"]}");
        assertThat(Stream.of("[1,2,3,4]", "[\"fives\"]", "[[[]]]", "{", "{} {}", "{'a':1}", " ")
                        .map(this::statusOf))
                .containsOnly(422);
        assertThat(client.send("POST", "/", " [[[]]]", "Content-Type: text/plain")
                        .status())
                .isEqualTo(422);
        received(client.post("/", "a=1"));
        received(client.send("POST", "/", "{", "Content-Type: application/json", "X-Trial: 1"));
        assertThat(log()).contains("not enforced: the JSON body is malformed");
    }

    @Test
    void aFolderIsServedByItsRules() {
        Stream.of("a.txt", "b.bin", ".hidden.txt").forEach(name -> gateway.write("public/" + name, name));
        gateway.serve(new Site()
                .servlet("Files", "FileReaderServlet", "/files/*", "RootDirectory=public", "Files=\\.txt$:text/x-own"));

        Message file = client.get("/files/a.txt");
        assertThat(file.body() + " " + file.header("Content-Type")).isEqualTo("a.txt text/x-own");
        assertThat(Stream.of("b.bin", ".hidden.txt", "")
                        .map(name -> client.get("/files/" + name).status()))
                .containsOnly(404);
    }

    @Test
    void aRequestChoosesOnlyAmongTheAllowedServers() throws IOException {
        Backend other = newBackend(0);
        gateway.serve(new Site()
                .filter(
                        "Httpd",
                        "ch:nevis:navajo:apglue:httpd_${HTTPD_LIB_VERSION}_x:servlet:ApacheConfigFilter",
                        "/*",
                        "ServerConfig=LimitRequestBody 0")
                .servlet(
                        "Any",
                        "BackendConnectorServlet",
                        "/*",
                        "InetAddress=HEADER:X-Server;",
                        "AllowedHosts=" + backend.address(),
                        "Secure=false",
                        "HostName=inner"));

        assertThat(received(client.get("/", "X-Server: " + backend.address())).header("Host"))
                .isEqualTo("inner");
        assertThat(Stream.of(other.address(), backend.address() + "@" + other.address(), "")
                        .map(server -> client.get("/", "X-Server: " + server).status()))
                .containsOnly(403);
        assertThat(other.requests()).isEmpty();
    }

    @Test
    void theRewriteFilterFillsInAnEscapedNameAndPrunesEncodings() {
        backend.saying("at inner", "Content-Type: text/plain");
        gateway.serve(new Site()
                .filter("Body", "RewriteFilter", "/body", "ResponseBody=inner:https\\://ENV\\:HTTP_Host;/:PT")
                .filter("Path", "RewriteFilter", "/path", "RequestURI=x:y:PT")
                .app(backend));

        assertThat(client.get("/body").body()).isEqualTo("at " + client.origin() + "/");
        client.get("/path", "Accept-Encoding: zstd, gzip");
        assertThat(backend.last().header("Accept-Encoding")).isEqualTo("gzip");
    }

    @Test
    void aScriptFindsResponseHeadersAmongTheAttributes() {
        backend.saying("ok", "X-Own: 7");
        gateway.serve(new Site()
                .with(
                        "LuaFilter",
                        "Script.OutputHeaderFunctionName=out",
                        "Script=function out(request, response) response:setHeader('X-Seen', request:getAttribute('bcx.servlet.response.Header.X-Own')) end")
                .app(backend));

        assertThat(client.get("/").header("X-Seen")).isEqualTo("7");
    }
}
