package io.gatehouse.config.revision;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gatehouse.config.declaration.Declaration;
import io.gatehouse.config.declaration.Declaration.Kind;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.InvalidValueException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A configuration as a value: stored, masked and merged. */
class RevisionFilesTest {
    private static final String SECRETS = """
            <?xml version="1.0" encoding="ISO-8859-1"?>
            <web-app><!-- é -->
            <init-param><param-value><![CDATA[hunter1$1]]></param-value><param-name>Crypto.Key</param-name></init-param>
            <!-- <init-param><param-name>db.password</param-name><param-value>hunter2</param-value></init-param> -->
            <init-param><param-name>Password</param-name><param-value>${env:PASSWORD}</param-value></init-param>
            <init-param><param-name>Headers</param-name><param-value>Authorization: Bearer hunter3hunter3</param-value></init-param>
            <KeyObject name="plain" passPhrase='hunter4' privateKey="pkcs11:object=a?pin-value=hunter7"/>
            </web-app>
            """;

    private static Masking masking(ConfigFiles files) {
        Declaration declaration = new Declaration(
                "F",
                Kind.FILTER,
                "",
                Set.of(),
                List.of(Parameter.of("Crypto.Key", ValueTypes.TEXT, "").secret()));
        return new Masking(
                files,
                List.of(declaration),
                secret -> ByteBuffer.allocate(8).putInt(secret.hashCode()).array());
    }

    private static ConfigFiles file(String text) {
        return ConfigFiles.NONE.with("web.xml", text);
    }

    @Test
    void secretsAreMaskedAndComeBackAfterAnEdit() {
        ConfigFiles plain = ConfigFiles.NONE.with("web.xml", SECRETS.getBytes(ISO_8859_1));
        Masking masking = masking(plain);
        String shown = masking.masked().text("web.xml");
        assertThat(shown).doesNotContain("hunter").contains("${env:PASSWORD}", "name=\"plain\"");
        assertThat(masking.restore(masking.masked()).bytes("web.xml")).isEqualTo(plain.bytes("web.xml"));
        assertThat(masking.restore(file(shown.replace("plain", "€"))).text("web.xml"))
                .isEqualTo(SECRETS.replace("plain", "€").replace("ISO-8859-1", "UTF-8"));
        assertThatThrownBy(() -> masking.restore(file("[hidden:000000000000]")))
                .hasMessageContaining("Type the value itself");
    }

    @Test
    void aDifferenceShowsThatASecretOrAKeyChangedButNotTheValue() {
        List<Difference> differences = Difference.between(
                masking(file(SECRETS)).masked(),
                masking(file(SECRETS.replace("hunter4", "hunter5")).with("key.pem", "hunter6"))
                        .masked());
        assertThat(differences).extracting(Difference::file).containsExactly("key.pem", "web.xml");
        assertThat(differences.toString()).contains("+<KeyObject").doesNotContain("hunter");
    }

    @Test
    void changesInDifferentPlacesMergeAndInTheSamePlaceConflict() {
        ConfigFiles base = file("a\nb\nc\n");
        Merge apart = Merge.of(base, file("A\nb\nc\n"), file("a\nb\nC\n").with("auth.xml", "x"));
        assertThat(apart.conflicts()).isEmpty();
        assertThat(apart.files().text("web.xml") + apart.files().text("auth.xml"))
                .isEqualTo("A\nb\nC\nx");
        assertThat(Merge.of(base, file("a\n1\nc\n"), file("a\n2\nc\n")).conflicts())
                .containsExactly("web.xml");
        assertThat(Merge.of(base, file("a\n1\nb\nc\n"), file("a\n2\nb\nc\n")).conflicts())
                .containsExactly("web.xml");
        assertThat(Merge.of(base, ConfigFiles.NONE, file("a\n")).conflicts()).containsExactly("web.xml");
    }

    @Test
    void aFolderSurvivesStorageWithoutItsHiddenFilesAndWithinLimits(@TempDir Path folder) throws IOException {
        ConfigFiles files = file("a").with("htdocs/.well-known/ü.bin", new byte[] {0, -1});
        files.writeTo(folder);
        Files.writeString(Files.createDirectory(folder.resolve(".git")).resolve("config"), "");
        assertThat(ConfigFiles.unpack(ConfigFiles.read(folder).pack()).differingFrom(files))
                .isEmpty();

        assertThat(List.of("../x.xml", "/x.xml", "a//x.xml", "a\\x.xml", "web.xml/x.xml"))
                .allSatisfy(name ->
                        assertThatThrownBy(() -> files.with(name, "")).isInstanceOf(InvalidValueException.class));
        assertThatThrownBy(() -> files.with("big", new byte[16 << 20])).hasMessageContaining("16 MB");
    }

    @Test
    void secretsWithinAddressesAreMasked() {
        ConfigFiles plain = file("""
        <a key="pkcs11:token=t;object=o?pin-value=hunter1&amp;module-path=/lib/m.so"/>
        <b>pkcs11:pin-value=hunter2;token=t</b>
        <c url="https://carol:hunter3@example.org:8443/feed?page=2&amp;client_secret=hunter4"/>
        <d url="https://carol:${env:FEED}@example.org/?password=${env:FEED}"/>
        """);
        Masking masking = masking(plain);
        String shown = masking.masked().text("web.xml");

        assertThat(shown)
                .doesNotContain("hunter")
                .contains(
                        "module-path=/lib/m.so",
                        "@example.org:8443/feed?page=2",
                        "carol:${env:FEED}@example.org/?password=${env:FEED}");
        assertThat(masking.restore(file(shown + "!")).text("web.xml")).isEqualTo(plain.text("web.xml") + "!");
    }
}
