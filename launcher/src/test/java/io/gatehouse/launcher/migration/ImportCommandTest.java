package io.gatehouse.launcher.migration;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.launcher.InProcess;
import io.gatehouse.testing.Programs;
import io.gatehouse.testing.TestIdentity;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ImportCommandTest {
    private static final String THERE = "/var/opt/nevisproxy/shop";

    @TempDir
    Path folder;

    private void write(String name, String content) throws IOException {
        Path file = folder.resolve(name);
        Files.createDirectories(file.getParent());
        Files.writeString(file, content);
    }

    private static String component(String kind, String name, String type, String... parameters) {
        return "<%1$s><%1$s-name>%2$s</%1$s-name><%1$s-class>ch::nevis::isiweb4::%3$s</%1$s-class>%4$s</%1$s>\n"
                        .formatted(
                                kind,
                                name,
                                type,
                                Stream.of(parameters)
                                        .map(pair -> pair.split("=", 2))
                                        .map(pair -> "<init-param><param-name>" + pair[0] + "</param-name><param-value>"
                                                + pair[1] + "</param-value></init-param>")
                                        .collect(Collectors.joining()))
                + (kind.equals("filter")
                        ? "<filter-mapping><filter-name>" + name
                                + "</filter-name><url-pattern>/*</url-pattern></filter-mapping>\n"
                        : "");
    }

    private Programs.Result importWith(String... components) throws IOException {
        write("copy/shop/conf/navajo.xml", """
                <Navajo><Service name="shop"><Engine defaultHost="shop.example">
                  <Host name="shop.example"><Context docBase="%s/host-shop.example" path=""/></Host>
                </Engine></Service></Navajo>""".formatted(THERE));
        write(
                "copy/shop/host-shop.example/WEB-INF/web.xml",
                "<web-app><!-- kept -->\n" + String.join("", components) + "</web-app>");
        return InProcess.run(
                Map.of("GATEHOUSE_ALLOW_EXEC", "true"), folder, "import-nevisproxy @copy/shop --config @site");
    }

    @Test
    void anInstanceFromAnotherMachineLoadsAfterwards() throws Exception {
        Programs.requireRuleSet();
        write("copy/shop/host-shop.example/WEB-INF/own.lua", "function head(request, response) end");
        write("copy/shop/conf/waf.conf", "Include " + THERE + "/rules/*.conf\n");
        write("copy/shop/rules/a.conf", "SecRule ARGS \"@pmFromFile words.data\" \"id:1,deny\"\n");
        write("copy/shop/rules/words.data", "word\n");
        write(
                "copy/keys/trust/app/truststore.pem",
                TestIdentity.authority("app", "EC").certificatePem());

        Programs.Result result = importWith(
                component("servlet", "Auth", "Esauth4ConnectorServlet"),
                component("servlet", "Pages", "LoginRendererServlet"),
                component(
                        "servlet",
                        "App",
                        "HttpsConnectorServlet",
                        "InetAddress=app:443",
                        "SSLCACertificateFile=/var/opt/keys/trust/app/truststore.pem"),
                component(
                        "filter",
                        "Login",
                        "IdentityCreationFilter",
                        "AuthenticationServlet=Auth",
                        "LoginRendererServlet=Pages",
                        "Realm=SSO",
                        "EntryPointID=e",
                        "InitialURI=/conf"),
                component(
                        "filter",
                        "Lua",
                        "LuaFilter",
                        "Script.Path=" + THERE + "/host-shop.example/WEB-INF/own.lua",
                        "Script.InputHeaderFunctionName=head"),
                component("filter", "Waf", "ModsecurityFilter", "ConfigFile=" + THERE + "/conf/waf.conf"),
                component(
                        "filter",
                        "Httpd",
                        "ApacheConfigFilter",
                        "ServerConfig=LimitRequestBody 9\nRequire all granted"));

        assertThat(result.output()).contains("Left to do", "realms SSO").doesNotContain("error:", "not found");
        Files.move(folder.resolve("copy"), folder.resolve("gone"));
        Programs.Result check = InProcess.run(Map.of(), folder, "check --config @site");
        assertThat(check.output()).contains("would load", "LimitRequestBody has no effect. Use MaxBodySize");
        assertThat(folder.resolve("site/host-shop.example/WEB-INF/web.xml"))
                .content()
                .contains("<!-- kept -->", ">/conf<", ">WEB-INF/own.lua<")
                .doesNotContain("/var/opt");
        assertThat(InProcess.run(Map.of(), folder, "import-nevisproxy @gone/shop --config @site")
                        .output())
                .contains("is not empty");
    }

    @Test
    void nothingIsRunAndWhatIsMissingIsListed() throws IOException {
        Path ran = folder.resolve("ran");
        Programs.Result result = importWith(
                component("servlet", "App", "HttpConnectorServlet", "InetAddress=${exec: touch " + ran + "}"),
                component("filter", "Lua", "LuaFilter", "Script.Path=" + THERE + "/lost.lua"),
                component("filter", "Xml", "XmlFilter"));

        assertThat(ran).doesNotExist();
        assertThat(result.output())
                .contains("lost.lua was not found", "allow-exec", "XmlFilter' is not a filter class")
                .doesNotContain("Did you mean");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Require ip 10.0.0.0/8",
                "deny from all",
                "SSLVerifyClient require",
                "&lt;LimitExcept GET>",
                "RewriteRule ^/a - [L,F]"
            })
    void aDirectiveThatKeepsSomebodyOutIsAnError(String directive) throws IOException {
        assertThat(importWith(component("filter", "Httpd", "ApacheConfigFilter", "ServerConfig=" + directive))
                        .output())
                .containsPattern("error: .* restricts access");
    }

    @Test
    void piecesOfEsauth4XmlLoad() throws IOException {
        write("site/web.xml", "<web-app/>");
        String assembler = "<TokenAssembler name='%s'><Selector default='%s'/><TokenSpec/></TokenAssembler>";
        write(
                "site/auth.xml",
                "<auth><KeyStore name='Own'/>" + assembler.formatted("A", true) + assembler.formatted("B", false)
                        + assembler.formatted("C", false) + "</auth>");

        assertThat(InProcess.run(Map.of(), folder, "check --config @site").output())
                .contains("would load");
    }
}
