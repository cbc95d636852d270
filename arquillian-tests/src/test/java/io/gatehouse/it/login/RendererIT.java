package io.gatehouse.it.login;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The login page in each of its forms. */
class RendererIT extends LoginTest {

    private void serveRendering(String... parameters) {
        gateway.serve(new Site()
                .session()
                .loginServices(parameters)
                .loginFilter("Login", "/*")
                .connector("Remote", "", backend)
                .app(backend));
    }

    @Test
    void theBuiltInPageSpeaksFourLanguages() {
        serveRendering();
        Map.of("de-CH", "Anmelden", "es, fr;q=0.8, en;q=0.5", "Connexion", "it", "Accesso", "ja", "Log in")
                .forEach((accepted, title) -> assertThat(client.get("/?login", "Accept-Language: " + accepted)
                                .body())
                        .contains("<h1>" + title));
        assertThat(client.get("/?language=it&login", "Accept-Language: de").body())
                .contains("<html lang=\"it\">");
    }

    @Test
    void programsGetADescriptorOrASoapFault() {
        serveRendering("RenderingProvider=localBuiltIn:xml:401");
        Message descriptor = client.get("/?login");
        assertThat(descriptor.status() + descriptor.body())
                .startsWith("401<Gui name=\"AuthUidPwDialog\"")
                .contains("name=\"isiwebpasswd\" type=\"pw-text\"");
        serveRendering("RenderingProvider=localBuiltIn:soap:500");
        assertThat(client.get("/?login"))
                .matches(fault -> fault.status() == 500 && fault.body().contains("<soap:Fault>"));
        serveRendering();
        assertThat(client.send("POST", "/", "<a/>", "SOAPAction: x").body()).contains("<soap:Fault>");
        serveRendering("RenderingProvider=localBuiltIn:html:200");
        assertThat(client.send("POST", "/", "<a/>", "SOAPAction: x").body()).contains("<form");
    }

    @ParameterizedTest
    @CsvSource({"qualified,ORIGIN/a/b?q=/&login", "absolute,/a/b?q=/&login", "relative,./b?q=/&login"})
    void theLinkTypeShapesTheFormsAction(String type, String action) {
        serveRendering("LinkType=" + type);
        assertThat(client.visit("/a/b?q=/").formAction()).isEqualTo(action.replace("ORIGIN", client.origin()));
    }

    @Test
    void templatesAreChosenByRealmAndLanguageAndKeepTheirBytes() throws IOException {
        Path general = gateway.write("templates/default_template.html", "general NEVIS_AUTH_FORM");
        Files.write(general.resolveSibling("default_de_template.html"), "Grüezi NEVIS_AUTH_FORM".getBytes(ISO_8859_1));
        serveRendering("RenderingProvider=localTemplate:templates", "ContentTypeCharset=iso-8859-1");
        Message german = client.get("/?login", "Accept-Language: de");
        assertThat(german.body()).startsWith("Grüezi <h1>Anmelden");
        assertThat(german.header("Content-Type")).isEqualToIgnoringCase("text/html;charset=iso-8859-1");
        assertThat(client.get("/?login", "Accept-Language: fr").body()).startsWith("general <h1>Connexion");

        Path later = general.resolveSibling("default_it_template.html");
        Files.writeString(later, "ciao NEVIS_AUTH_FORM");
        assertThat(client.get("/?login&language=it").body()).startsWith("general");
        Files.delete(later);
        serveRendering("RenderingProvider=localTemplate:templates", "PreloadTemplates=false");
        Files.writeString(later, "ciao NEVIS_AUTH_FORM");
        assertThat(client.get("/?login&language=it").body()).startsWith("ciao");
    }

    @Test
    void aRemoteRendererGetsTheDescriptorAndNoPassword() {
        backend.saying("remote page", "Content-Type: text/html", "X-Theme: dark", "X-Private: 1");
        serveRendering("RenderingProvider=remote:Remote:/render?skin=a", "PropagateRemoteHeaders=X-Theme");
        Message page = client.post("/?login", Client.credentials("<typed>", "hunter2"));
        assertThat(page.body() + page.header("X-Theme") + page.header("X-Private"))
                .isEqualTo("remote pagedark" + null);
        assertThat(backend.last().startLine() + backend.last().body())
                .startsWith("POST /render?skin=a")
                .contains("type=\"error\"", "value=\"&lt;typed&gt;\"")
                .doesNotContain("hunter2");
    }

    @ParameterizedTest
    @CsvSource({
        "UseFallback=true,200,isiwebuserid",
        "UseFallback=false,502,cannot be made",
        "OverrideRemoteResponse=false,503,maintenance"
    })
    void aFailingRemoteRendererIsReplacedRefusedOrPassedOn(String setting, int status, String text) {
        backend.answering(call -> call.reply(503, "maintenance"));
        serveRendering("RenderingProvider=remote:Remote:/render", setting);
        assertThat(client.get("/?login"))
                .matches(page -> page.status() == status && page.body().contains(text));
    }

    @Test
    void eachMethodHasItsOwnDisplay() {
        gateway.serve(
                new Site()
                        .session("Validation.Rules=HEADER:X-Device:reauth")
                        .loginServices(
                                "authmethod.Authenticate=popup:11:22",
                                "authmethod.Stepup=popup:33:44",
                                "authmethod.Unlock=popup:55:66",
                                "authmethod.Logout=top")
                        .loginFilter("Login", "/*")
                        .filter(
                                "Strong",
                                "SecurityRoleFilter",
                                "/strong",
                                "RolesRequired=auth.strong",
                                "AuthenticationServlet=Users",
                                "LoginRendererServlet=Pages")
                        .app(backend),
                realm("<Flow method='stepup' level='auth.strong'><Step type='password'/></Flow>"));
        assertThat(client.visit("/").body()).contains("height=11,width=22");
        assertThat(client.loggedInAs(user).visit("/strong").body()).contains("height=33,width=44");
        assertThat(client.get("/?unlock", "X-Device: a").body()).contains("height=55,width=66");
        assertThat(client.get("/?logout").body()).contains("top.location");
    }

    @Test
    void every401ThatTheGatewayMakesNamesAScheme() {
        serveRendering("RenderingProvider=localBuiltIn:html:401");
        List<Message> answers = new ArrayList<>(List.of(client.get("/?login")));
        gateway.write("htdocs/401.html", "Our own page");
        gateway.serve(new Site()
                .filter("Errors", "ErrorFilter", "/own/*", "StatusCode=401:file:/401.html")
                .with("HeaderValidationFilter", "RequestHeaderRules=X-Stranger:.*:deny:silent:401")
                .app(backend));
        answers.add(client.get("/", "X-Stranger: yes"));
        answers.add(client.get("/own/page", "X-Stranger: yes"));
        assertThat(answers.get(2).body()).isEqualTo("Our own page");
        assertThat(answers)
                .allMatch(answer -> answer.status() == 401 && "Gatehouse".equals(answer.header("WWW-Authenticate")));
    }

    @Test
    void aConnectorIsARemoteRenderer() {
        backend.saying("remote page", "Content-Type: text/html");
        gateway.serve(new Site()
                .session()
                .login("LoginRendererServlet=Remote")
                .app(backend)
                .connector("Remote", "", backend, "MappingType=pathinfo", "URIPrefix=/render"));

        assertThat(client.visit("/secret").body()).isEqualTo("remote page");
        assertThat(backend.last().startLine() + backend.last().body())
                .startsWith("POST /render/ ")
                .contains("isiwebuserid");
    }

    @Test
    void aFilterOnTheRenderersNameGivesTheRemoteOneItsIds() {
        gateway.serve(new Site()
                .session()
                .loginServices("RenderingProvider=remote:Remote:/render")
                .loginFilter("Login", "/*")
                .app(backend)
                .connector("Remote", "", backend)
                .filter(
                        "Ids",
                        "DelegationFilter",
                        "",
                        "Delegate=ENV:bcx.servlet.session.HttpSessionId:clientId\nENV:bcx.servlet.request.TransferID:transferId")
                .map("filter", "Ids", "<servlet-name>Pages</servlet-name>"));

        Message asked = received(client.visit("/"));
        assertThat(asked.header("clientId")).isNotBlank();
        assertThat(asked.header("transferId")).matches("\\p{XDigit}{16}");
    }
}
