package io.gatehouse.config.load;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import io.gatehouse.config.auth.RealmConfig;
import io.gatehouse.config.condition.Conditional;
import io.gatehouse.config.declaration.Declaration;
import io.gatehouse.config.declaration.Declaration.Kind;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.Diagnostics;
import io.gatehouse.config.model.ComponentConfig;
import io.gatehouse.config.model.GatewayConfig;
import io.gatehouse.config.revision.ConfigFiles;
import io.gatehouse.config.revision.TemporaryConfigFolder;
import io.gatehouse.config.variable.Variables;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConfigLoaderTest {
    private static final Parameter<String> TITLE =
            Parameter.of("Title", ValueTypes.TEXT, "").alsoSpelt("Heading").required();
    private static final Parameter<Boolean> STRICT =
            Parameter.of("Strict", ValueTypes.BOOLEAN, "").byDefault("true").secure("true");
    private static final Parameter<Conditional<Integer>> SIZE =
            Parameter.of("Size", ValueTypes.integer(1, 9), "").byDefault("3").conditional();
    private static final Catalog CATALOG = new Catalog() {
        @Override
        public List<Declaration> declarations() {
            return List.of(
                    new Declaration(
                            "PageServlet",
                            Kind.SERVLET,
                            "",
                            Set.of(),
                            List.of(TITLE, STRICT, SIZE, Parameter.noEffect("Old", "It is gone."))),
                    new Declaration(
                            "GuardFilter",
                            Kind.FILTER,
                            "",
                            Set.of(),
                            List.of(Parameter.servlet("Store", "store", ""))));
        }

        @Override
        public boolean hasClass(String className, Kind kind, Path docBase) {
            return false;
        }

        @Override
        public boolean hasStep(String className, Path folder) {
            return false;
        }

        @Override
        public void review(GatewayConfig config, Diagnostics diagnostics) {}
    };
    private static final String CLEAN = page("Title", "Grüße");

    @TempDir
    Path folder;

    private static String page(String... pairs) {
        return "<web-app>\n<servlet><servlet-name>P</servlet-name><servlet-class>PageServlet</servlet-class>\n"
                + IntStream.range(0, pairs.length / 2)
                        .mapToObj(i -> "<init-param><param-name>" + pairs[2 * i] + "</param-name><param-value>"
                                + pairs[2 * i + 1] + "</param-value></init-param>\n")
                        .collect(Collectors.joining())
                + "</servlet>\n</web-app>\n";
    }

    private LoadResult load(byte[] webXml, boolean allowExec) throws IOException {
        Files.write(folder.resolve("web.xml"), webXml);
        return new ConfigLoader(CATALOG, new Variables(Map.of("NAME", "from the environment"), allowExec)).load(folder);
    }

    private LoadResult load(String webXml) throws IOException {
        return load(webXml.getBytes(UTF_8), false);
    }

    private static Settings settings(LoadResult result) {
        assertThat(result.config()).as(result.report()).isPresent();
        return ((ComponentConfig.Declared) result.config()
                        .get()
                        .contexts()
                        .get(0)
                        .webApp()
                        .servlets()
                        .get("P"))
                .settings();
    }

    @ParameterizedTest
    @ValueSource(strings = {"auth.XML", "Auth.xml", "auth.xml.txt", "auth.xml.xml", "auth.xml ", "NAVAJO.XML"})
    void aMisspeltFileNameIsRefused(String name) throws IOException {
        Files.writeString(folder.resolve(name), "<auth/>");
        assumeFalse(Files.exists(folder.resolve(name.toUpperCase(Locale.ROOT).replace("XML", "xMl"))), "Case counts.");
        LoadResult result = load(CLEAN);
        assertThat(result.config()).isEmpty();
        assertThat(result.report()).contains(name, "Rename it to exactly");

        try (TemporaryConfigFolder revision =
                TemporaryConfigFolder.of(ConfigFiles.read(folder), Files.createDirectory(folder.resolve(".nodes")))) {
            assertThat(revision.load(new ConfigLoader(CATALOG, new Variables(Map.of(), false)))
                            .report())
                    .contains("Rename it to exactly");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"auth.xml.bak", "auth (1).xml", "auth.xlm", "realms.xml", "WEB-INF/auth.xml"})
    void realmsInAFileThatIsNotReadDrawAWarning(String name) throws IOException {
        Files.createDirectory(folder.resolve("WEB-INF"));
        Files.writeString(folder.resolve("other.xml"), "<list><auth></auth></list>");
        Files.writeString(folder.resolve(name), "<?xml version='1.0'?>\n<!-- <b> -->\n<auth>\n</auth>");
        LoadResult result = load(CLEAN);
        assertThat(result.config()).isPresent();
        assertThat(result.diagnostics()).singleElement().asString().contains(name, "is not read");

        Files.writeString(folder.resolve("auth.xml"), "<auth/>");
        assertThat(load(CLEAN).diagnostics()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"auth.xml", "navajo.xml"})
    void aLinkThatLeadsNowhereIsRefused(String name) throws IOException {
        Files.createSymbolicLink(folder.resolve(name), folder.resolve("unmounted"));
        LoadResult result = load(CLEAN);
        assertThat(result.config()).isEmpty();
        assertThat(result.report()).contains(name);
    }

    @Test
    void aGroupWithDecomposedAccentsIsTheStoredOne() throws IOException {
        Files.writeString(
                folder.resolve("auth.xml"),
                "<auth><Realm name='a'><Role name='r' groups='pru\u0308fer'/></Realm></auth>");
        RealmConfig realm = load(CLEAN).config().orElseThrow().auth().realms().get("a");
        assertThat(realm.roles().get(0).get(RealmConfig.ROLE_GROUPS)).contains("pr\u00FCfer");
    }

    @Test
    void aWebXmlThatIsNotReadIsNamed() throws IOException {
        Files.writeString(Files.createDirectories(folder.resolve("app/WEB-INF")).resolve("web.xml.txt"), CLEAN);
        Files.writeString(folder.resolve("navajo.xml"), """
                <Navajo><Service><Engine defaultHost="a"><Host name="a">
                <Context path="/" docBase="app"/></Host></Engine></Service></Navajo>""");
        assertThat(load(CLEAN).report())
                .contains("web.xml.txt", "Rename it to exactly web.xml", "each context has its own");
    }

    static Stream<byte[]> savedForms() {
        String latin = "<?xml version='1.0' encoding='ISO-8859-1'?>\n";
        return Stream.of(
                ("\uFEFF" + CLEAN).getBytes(UTF_8),
                ("<?xml version='1.0' encoding='UTF-8'?>" + CLEAN).getBytes(StandardCharsets.UTF_16),
                CLEAN.getBytes(StandardCharsets.UTF_16LE),
                (latin + CLEAN).getBytes(ISO_8859_1),
                CLEAN.getBytes(ISO_8859_1),
                ("\n\n<?xml version='1.0'?>" + CLEAN).replace("\n", "\r\n").getBytes(UTF_8),
                ("<!DOCTYPE web-app PUBLIC '-//X//EN' '/no/such/web-app_2_3.dtd'>" + CLEAN).getBytes(UTF_8),
                CLEAN.replace(
                                "<web-app>",
                                "<web-app xmlns='urn:x' xmlns:xsi='urn:y' xsi:schemaLocation='z' version='6.0'>")
                        .getBytes(UTF_8),
                page("\n Title ", "\n\t<![CDATA[Grüße]]>\u00A0\n").getBytes(UTF_8),
                page("Heading", "Grüße")
                        .replace("PageServlet", "::ch::nevis:x::PageServlet")
                        .getBytes(UTF_8));
    }

    @ParameterizedTest
    @MethodSource("savedForms")
    void aFileAsPeopleSaveItMeansTheSame(byte[] saved) throws IOException {
        assertThat(settings(load(saved, false)).get(TITLE)).isEqualTo("Grüße");
    }

    @Test
    void allErrorsComeAtOnceWithTheirLineAndTheNearestName() throws IOException {
        LoadResult result = load(page("Titel", "x", "Strict", "maybe", "Size", "\nCondition:HEADER:A:b\n12")
                .replace("</web-app>", """
                <filter><filter-name>G</filter-name><filter-class>GaurdFilter</filter-class></filter>
                <filter><filter-name>H</filter-name><filter-class>GuardFilter</filter-class><init-param><param-name>Store</param-name><param-value>P</param-value></init-param></filter>
                <servlet-mapping><servlet-name>Q</servlet-name><url-pattern>a/*/b</url-pattern></servlet-mapping>
                <security-constraint/></web-app>"""));
        assertThat(result.config()).isEmpty();
        assertThat(result.report())
                .contains(
                        "web.xml:2: error: servlet 'P' needs a value for Title",
                        "web.xml:3: error: servlet 'P' has no parameter 'Titel'. Did you mean 'Title'?",
                        "web.xml:4: error: servlet 'P': Strict: 'maybe' is not allowed.",
                        "web.xml:7: error: servlet 'P': Size: '12' is not a whole number from 1 to 9.",
                        "web.xml:9: error: filter 'G': 'GaurdFilter' is not a filter class. Did you mean 'GuardFilter'?",
                        "web.xml:10: error: filter 'H': Store: 'P' is not the name of a servlet that serves as store.",
                        "there is no servlet 'Q'",
                        "'a/*/b' is not a url-pattern",
                        "web.xml:12: error: <web-app> has no element <security-constraint>");
    }

    @Test
    void whatLoadsButDeservesALookIsAWarning() throws IOException {
        LoadResult result = load(page("Title", "first", "Title", "last", "Strict", "OFF", "Old", "1"));
        assertThat(settings(result).get(TITLE)).isEqualTo("last");
        assertThat(result.report())
                .contains("the last value wins", "the secure value is true", "Old has no effect. It is gone.")
                .doesNotContain("error");
    }

    @Test
    void variablesAreReplacedButNeverShownAndCommandsNeedPermission() throws IOException {
        assertThat(settings(load(page("Title", "${env:NAME}!"))).get(TITLE)).isEqualTo("from the environment!");
        assertThat(load(page("Title", "${env:UNSET}")).report()).contains("UNSET is not set");
        assertThat(load(page("Title", "x", "Strict", "${env:NAME}")).report()).contains("'${env:NAME}' is not allowed");
        String command = page("Title", "${exec: echo one; echo two}");
        assertThat(load(command).report()).contains("gatehouse.allow-exec=true");
        assertThat(settings(load(command.getBytes(UTF_8), true)).get(TITLE)).isEqualTo("one");
    }

    @Test
    void entitiesReachNothingOutsideAndCannotExplode() throws IOException {
        Path secret = Files.writeString(folder.resolve("secret"), "hidden");
        assertThat(load("<!DOCTYPE web-app [<!ENTITY s SYSTEM '" + secret.toUri() + "'>]>" + page("Title", "&s;"))
                        .report())
                .contains("error")
                .doesNotContain("hidden");
        String entities = IntStream.range(1, 10)
                .mapToObj(i -> "<!ENTITY e" + i + " '" + ("&e" + (i - 1) + ";").repeat(10) + "'>")
                .collect(Collectors.joining());
        assertThat(load("<!DOCTYPE web-app [<!ENTITY e0 'x'>" + entities + "]>" + page("Title", "&e9;"))
                        .config())
                .isEmpty();
        assertThat(load("<web-app>\n<servlet></web-app>").report()).contains("web.xml:2: error: Malformed XML");
    }

    @Test
    void httpdAttributesAreWarningsAndLimitsCarryOver() throws IOException {
        Files.writeString(
                Files.createDirectories(folder.resolve("work/WEB-INF")).resolve("web.xml"), CLEAN);
        Files.writeString(folder.resolve("navajo.xml"), """
                <Navajo><Service name='s' spoolDir='/x'><Core workDir='/y'/><Server Timeout='30' LimitRequestLine='5120'/>
                <Connector name='a' port='443'><SSL SSLProtocol='all'/></Connector>
                <Engine defaultHost='a'><HttpSession/><Host name='a'><Context path='' docBase='work' filePreload='true'/></Host></Engine></Service></Navajo>""");
        LoadResult result = load("");
        assertThat(result.config().orElseThrow().limits().requestLine()).isEqualTo(5120);
        assertThat(result.report())
                .contains(
                        "spoolDir",
                        "<Core>",
                        "Timeout only configures Apache httpd",
                        "<SSL>",
                        "<HttpSession>",
                        "filePreload");
    }

    @Test
    void authXmlIsCheckedLikeTheRest() throws IOException {
        Files.writeString(folder.resolve("auth.xml"), """
                <auth><Realm name='staff'><Role name='a' groups='b' level='auth.strnog'/><Flow><Step type='pasword'/></Flow><Flow method='stepup'><Step type='totp'/><Step type='changepassword' minLength='8'/></Flow></Realm>
                <TokenAssembler name='T'><Selector domain='stuff'/><TokenSpec version='JWT'><field src='request' key='isiwebpasswd' as='p'/></TokenSpec><Signer key='K'/></TokenAssembler></auth>""");
        assertThat(load(CLEAN).report())
                .contains(
                        "Did you mean 'auth.strong'?",
                        "Did you mean 'password'?",
                        "needs the level",
                        "fewer than 12 characters",
                        "Did you mean 'staff'?",
                        "needs an audience",
                        "passwords and codes may not",
                        "'K' is not a KeyObject");
    }
}
