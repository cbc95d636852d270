package io.gatehouse.launcher.keybox;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gatehouse.keybox.format.KeyFiles;
import io.gatehouse.keybox.passphrase.KeyAccess;
import io.gatehouse.keybox.reference.KeyReferences;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.PrivateKey;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Where passphrases come from, and who gets at keys. */
@Tag("long")
class PassphrasesTest {
    private Node node;

    @BeforeEach
    void start(@TempDir Path folder) throws IOException {
        node = new Node(folder);
        node.run("selfcert -keyalg EC -cn localhost");
    }

    private PrivateKey open(String reference, Map<String, String> environment, boolean allowExec) {
        return KeyReferences.parse(reference, node.file("default"), KeyAccess.of(node.home, environment, allowExec))
                .privateKey();
    }

    @Test
    void variablesGettersAndPipesOpenAKeyButProgramsRunOnlyIfAllowed() {
        PrivateKey key = node.reference("keybox:default/node").privateKey();
        String variable = node.shell("echo $BOX/default/node_keystore.pem | sha1sum | awk '{ print \"pp_\" $1 }'")
                .strip();
        Map<String, String> piped = Map.of(variable, "pipe://echo \"" + Node.PASSPHRASE + "\"");
        assertThatThrownBy(() -> open("node_keystore.pem", Map.of(), false)).hasMessageContaining("none is given");
        assertThat(open("node_keystore.pem", Map.of(variable, Node.PASSPHRASE), false))
                .isEqualTo(key);
        assertThat(open("keybox:default/node", piped, true)).isEqualTo(key);
        assertThatThrownBy(() -> open("node_keystore.pem", piped, false)).hasMessageContaining("gatehouse.allow-exec");

        node.run("passwd -keep -slot default -label node");
        assertThat(node.shell("$BOX/default/node_keypass")).isEqualTo(Node.PASSPHRASE + "\n");
        assertThat(open("node_keystore.jks?alias=node", Map.of(), false)).isEqualTo(key);

        node.shell("printf '#!/bin/sh\\ntest -f \"$1\" && echo \"%s\"\\n' \"$PASSPHRASE\" > $BOX/default/node_keypass");
        assertThat(open("node_key.pkcs8", Map.of(), true)).isEqualTo(key);
        assertThatThrownBy(() -> open("node_key.pkcs8", Map.of(), false)).hasMessageContaining("gatehouse.allow-exec");
        node.shell("chmod o+w $BOX/default/node_keypass");
        assertThatThrownBy(() -> open("node_key.pkcs8", Map.of(), true)).hasMessageContaining("is not run");
    }

    @Test
    void aProgramThatCameWithAnImportedFileIsNotRun() throws IOException {
        Files.copy(node.file("default/node_keystore.p12"), node.folder.resolve("sent.p12"));
        node.shell("(echo '#!/bin/sh'; echo 'touch $0.ran') > sent_keypass; chmod 700 sent_keypass");

        node.run("import -trust -slot peers -file @sent.p12");

        assertThat(node.folder.resolve("sent_keypass.ran")).doesNotExist();
    }

    @Test
    void passwdChangesEveryKeyOfTheSlotAndItsGetters() {
        node.run("certreq -keyalg EC -cn pending -label second -genpw");
        node.environment.put("NEW_PASSPHRASE", "zu kürz");
        assertThat(node.refuses("passwd")).contains("ASCII");
        node.environment.remove("NEW_PASSPHRASE");
        assertThat(node.refuses("passwd")).contains("NEW_PASSPHRASE");
        assertThat(node.typing("one thing\nanother\n", "passwd").output()).contains("differ");
        assertThat(node.typing("changed\r\nchanged\r\n", "passwd -slot default -label node")
                        .exitCode())
                .isZero();

        for (String file : List.of("node_keystore.p12", "node_keystore.jks", "second_newkey.der")) {
            assertThat(KeyFiles.privateKey(node.file("default/" + file), Optional.of("changed")))
                    .isNotNull();
        }
        assertThat(node.shell("$BOX/default/second_keypass")).isEqualTo("changed\n");
        node.environment.put("NEW_PASSPHRASE", "third one");
        node.run("passwd -nokeep");
        assertThat(node.refuses("exportkey -file @key")).contains("passphrase is wrong");
        node.environment.put("PASSPHRASE", "third one");
        node.run("passwd -genpw");
        assertThat(node.shell("$BOX/default/node_keypass")).matches("\\p{XDigit}{48}\n");
    }

    @Test
    void grantsOutliveARenewalAndCanBeTakenBack() throws IOException {
        String user = node.shell("id -un").strip();
        String copy = "default/node_" + user;
        assertThat(node.refuses("access -group no-such-group")).contains("no group 'no-such-group'");
        assertThat(node.refuses("exportkey -file @key -owner no-such-user")).contains("no user");
        assertThat(node.folder.resolve("key")).doesNotExist();
        assertThat(node.run("access -group " + node.shell("id -gn").strip())).contains("chmod o+x " + node.home);
        node.run("access -nopass -user " + user);
        node.run("selfcert -replace -genpw");
        assertThat(List.of(
                        node.mode("default/node_keystore.p12"),
                        node.mode("default/node_keypass"),
                        node.mode(copy + "_keystore.pem")))
                .containsExactly("rw-r-----", "rwxr-x---", "rw-------");
        assertThat(KeyFiles.privateKey(node.file(copy + "_keystore.pem")))
                .isEqualTo(node.reference("keybox:default/node").privateKey());

        node.run("access -reset -user " + user);
        assertThat(List.of(
                        node.mode("default/node_keystore.p12"),
                        node.mode("default/node_keypass"),
                        node.mode(copy + "_keypass")))
                .containsExactly("rw-r--r--", "rwx------", "rwx------");
        assertThat(node.file(copy + "_keystore.pem")).doesNotExist();

        node.run("access -nopass -user " + user);
        node.run("genkey -replace -keyalg EC");
        assertThat(node.file(copy + "_keystore.pem")).doesNotExist();
    }
}
