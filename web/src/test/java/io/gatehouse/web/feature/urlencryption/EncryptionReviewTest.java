package io.gatehouse.web.feature.urlencryption;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.config.load.ConfigLoader;
import io.gatehouse.config.variable.Variables;
import io.gatehouse.web.dispatch.ComponentCatalog;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EncryptionReviewTest {
    private static final String SECURE =
            "Encryption_Key=k|Encryption_EntryPoint=/|Encryption_UrlEnforcement=encrypted|Encryption_Query=encrypted";

    @TempDir
    Path folder;

    private static String filter(String name, String type, String parameters) {
        Map<String, String> values = new LinkedHashMap<>();
        Stream.of(parameters.split("\\|"))
                .map(pair -> pair.split("=", 2))
                .forEach(pair -> values.put(pair[0], pair[1]));
        StringBuilder xml = new StringBuilder(
                "<filter><filter-name>" + name + "</filter-name><filter-class>" + type + "</filter-class>");
        values.forEach((key, value) ->
                xml.append("<init-param><param-name>%s</param-name><param-value>%s</param-value></init-param>"
                        .formatted(key, value)));
        return xml + "</filter><filter-mapping><filter-name>" + name
                + "</filter-name><url-pattern>/*</url-pattern></filter-mapping>";
    }

    private String report(String... filters) throws IOException {
        Files.writeString(folder.resolve("web.xml"), "<web-app>" + String.join("", filters) + "</web-app>");
        return new ConfigLoader(new ComponentCatalog(), new Variables(Map.of(), false))
                .load(folder)
                .report();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '~', quoteCharacter = '`', textBlock = """
            Encryption_Qeury=x                                ~ Did you mean 'Encryption_Query'?
            Encryption_Query=id                               ~ name = value
            Encryption_QueryWhiteList=a[b                     ~ a ']' is missing
            Encryption_PlainTextUrls=%.css$                   ~ every path that ends with it
            Encryption_Url=plain                              ~ no link could pass
            Encryption_SessionSticky=on                       ~ no session filter runs before it
            Encryption_Mapping=text/.* GenericUrlEncrypter    ~ Encryption_GenericEncrypterPatterns is needed
            Encryption_GenericEncrypterPatterns=(a)(b) => true ~ has 2 captures but 1
            """)
    void aMistakeIsNamed(String parameter, String message) throws IOException {
        assertThat(report(filter("Links", "UrlEncryptionFilter", SECURE + "|" + parameter)))
                .contains(message);
    }

    @Test
    void filtersInARowShareTheirKeyAndComeBeforeTheCsrfFilter() throws IOException {
        String links = filter("Links", "ch::nevis::isiweb4::filter::lua::encryption::UrlEncryptionFilter", SECURE);
        assertThat(report(links, filter("More", "UrlEncryptionFilter", SECURE + "|Encryption_Key=other")))
                .contains("must be the same as in 'Links'")
                .doesNotContain("other");
        assertThat(report(filter("Forgery", "CSRFFilter", "InjectedIdCheck=true"), links))
                .contains("must be mapped after 'Links'");
    }
}
