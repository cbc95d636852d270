package io.gatehouse.config.edit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gatehouse.config.declaration.Declaration.Kind;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.revision.ConfigFiles;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An edit changes what it is about, and no other character. */
class WebXmlTest {
    private static final Parameter<String> ADDRESS =
            Parameter.of("InetAddress", ValueTypes.TEXT, "").alsoSpelt("Transport.InetAddress");
    private static final Parameter<String> OTHER = Parameter.of("Other", ValueTypes.TEXT, "");
    private static final String FILE = """
            <?xml version="1.0"?>
            <!DOCTYPE web-app [ <!ENTITY port "80"> ]>
            <web-app xmlns="urn:x" note='a > b'>
            \t<!-- <servlet><servlet-name>App</servlet-name></servlet> -->
            \t<servlet>
            \t\t<servlet-name> App </servlet-name>
            \t\t<servlet-class>ch::nevis::HttpConnectorServlet</servlet-class>
            \t\t<init-param>
            \t\t\t<param-name>Transport.InetAddress</param-name>
            \t\t\t<param-value>old:80</param-value> <!-- why -->
            \t\t</init-param>
            \t\t<init-param><param-name>Rule</param-name><param-value><![CDATA[a<b]]> &amp; &#x63;</param-value></init-param>
            \t</servlet>
            \t<filter-mapping><filter-name>A</filter-name><url-pattern>/*</url-pattern></filter-mapping>
            \t<filter-mapping><filter-name>B</filter-name><!-- mine --><url-pattern>/*</url-pattern></filter-mapping>
            </web-app>
            """;

    @Test
    void readsWhatIsWritten() {
        WebXml.Component app = new WebXml(FILE).get(Kind.SERVLET, "App");
        assertThat(app.type()).isEqualTo("HttpConnectorServlet");
        assertThat(app.value(ADDRESS)).isEqualTo("old:80");
        assertThat(app.parameters()).containsEntry("Rule", "a<b & c");
    }

    @ParameterizedTest
    @ValueSource(strings = {"\n", "\r\n"})
    void keepsCommentsLayoutAndLineEnds(String newline) {
        String file = FILE.replace("\n", newline);
        WebXml xml = new WebXml(file);
        xml.set(Kind.SERVLET, "App", ADDRESS, "new:80");
        assertThat(xml).hasToString(file.replace("old:80", "new:80"));

        xml.set(Kind.SERVLET, "App", OTHER, "</param-value>\n$1 & more");
        assertThat(new WebXml(xml.toString()).get(Kind.SERVLET, "App").value(OTHER))
                .isEqualTo("</param-value>\n$1 & more");
        assertThat(xml.toString().replace(newline, "")).doesNotContain("\n", "\r");

        xml.set(Kind.SERVLET, "App", OTHER, "");
        xml.move(xml.rules(Kind.FILTER).get(1), 0);
        assertThat(xml.rules(Kind.FILTER)).extracting(WebXml.Rule::component).containsExactly("B", "A");
        xml.move(xml.rules(Kind.FILTER).get(0), 2);
        assertThat(xml).hasToString(file.replace("old:80", "new:80"));
    }

    @Test
    void fillsAnEmptyRootAndRefusesWhatXmlCannotHold() {
        WebXml xml = new WebXml("<web-app/>");
        xml.add(new WebXml.Component(Kind.FILTER, "F", "ErrorFilter", Map.of()));
        assertThat(new WebXml(xml.toString()).components(Kind.FILTER)).hasSize(1);
        assertThatThrownBy(() -> xml.set(Kind.FILTER, "F", OTHER, "a\0b")).hasMessageContaining("control characters");
        assertThatThrownBy(() -> new WebXml("<web-app>\n<a></web-app>")).hasMessageContaining("line 2");
    }

    @Test
    void hostsComeAndGo() {
        ConfigFiles lone = ConfigFiles.NONE.with("web.xml", FILE);
        Sites two = new Sites(new Sites(lone).add("Wiki.example.org", "/docs/"));
        assertThat(two.list()).extracting(Site::name).containsExactly("default", "wiki.example.org/docs");
        assertThat(two.files().text(two.get("default").file())).isEqualTo(FILE);
        assertThatThrownBy(() -> two.remove("default")).hasMessageContaining("default host");

        Sites changed =
                new Sites(two.configure("default", Map.of("entryURI", "/a?b=\"c\"&d", "unsecureConnection", "")));
        assertThat(changed.get("default").attributes())
                .containsEntry("entryURI", "/a?b=\"c\"&d")
                .doesNotContainKey("unsecureConnection");

        Sites one = new Sites(new Sites(two.makeDefault("wiki.example.org/docs")).remove("default"));
        assertThat(one.files().names()).containsExactly("navajo.xml", "wiki.example.org_docs/WEB-INF/web.xml");
        assertThatThrownBy(() -> new Sites(lone.with("key.pem", "")).add("a", ""))
                .hasMessageContaining("by hand");
    }
}
