<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.gatehouse</groupId>
    <artifactId>gatehouse</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>gatehouse-launcher</artifactId>
  <description>The gatehouse command: embedded Payara, embedded PostgreSQL and the tools</description>

  <dependencies>
    <dependency>
      <groupId>io.gatehouse</groupId>
      <artifactId>gatehouse-web</artifactId>
      <version>${project.version}</version>
      <classifier>classes</classifier>
    </dependency>
    <dependency>
      <groupId>io.gatehouse</groupId>
      <artifactId>gatehouse-ear</artifactId>
      <version>${project.version}</version>
      <type>ear</type>
      <scope>provided</scope>
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
    </dependency>
    <dependency>
      <groupId>jakarta.servlet</groupId>
      <artifactId>jakarta.servlet-api</artifactId>
    </dependency>
    <dependency>
      <groupId>org.eclipse.parsson</groupId>
      <artifactId>parsson</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-compress</artifactId>
    </dependency>
    <dependency>
      <groupId>org.tukaani</groupId>
      <artifactId>xz</artifactId>
      <version>1.10</version>
    </dependency>
    <dependency>
      <groupId>io.zonky.test.postgres</groupId>
      <artifactId>embedded-postgres-binaries-${postgres.platform}</artifactId>
    </dependency>
    <dependency>
      <groupId>io.gatehouse</groupId>
      <artifactId>gatehouse-payara</artifactId>
      <classifier>embedded</classifier>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>io.gatehouse</groupId>
      <artifactId>gatehouse-test-support</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <version>1.5.1</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <properties>
    <forkCount>2</forkCount>
    <distribution>${project.build.directory}/gatehouse</distribution>
  </properties>

  <build>
    <finalName>gatehouse</finalName>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <outputDirectory>${distribution}</outputDirectory>
          <archive>
            <manifest>
              <mainClass>io.gatehouse.launcher.main.Main</mainClass>
              <addClasspath>true</addClasspath>
              <classpathPrefix>lib</classpathPrefix>
            </manifest>
            <manifestEntries>
              <Add-Opens>java.base/java.lang java.base/java.io java.base/java.net java.base/sun.net.www.protocol.jar java.naming/javax.naming.spi</Add-Opens>
              <Enable-Native-Access>ALL-UNNAMED</Enable-Native-Access>
            </manifestEntries>
          </archive>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <executions>
          <execution>
            <id>libraries</id>
            <phase>package</phase>
            <goals>
              <goal>copy-dependencies</goal>
            </goals>
            <configuration>
              <includeScope>runtime</includeScope>
              <outputDirectory>${distribution}/lib</outputDirectory>
            </configuration>
          </execution>
          <execution>
            <id>server</id>
            <phase>package</phase>
            <goals>
              <goal>copy-dependencies</goal>
            </goals>
            <configuration>
              <includeArtifactIds>gatehouse-payara,gatehouse-ear</includeArtifactIds>
              <stripVersion>true</stripVersion>
              <outputDirectory>${distribution}/server</outputDirectory>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-antrun-plugin</artifactId>
        <version>3.1.0</version>
        <executions>
          <execution>
            <id>build-info</id>
            <phase>process-resources</phase>
            <goals>
              <goal>run</goal>
            </goals>
            <configuration>
              <target>
                <!-- Naming the repository keeps git from finding one that a plain source tree merely lies in. -->
                <exec executable="git" dir="${project.basedir}/.." failifexecutionfails="false"
                    outputproperty="commit" errorproperty="no.commit" resultproperty="git.result">
                  <arg line="--git-dir=.git describe --always --abbrev=12 --dirty --exclude=*" />
                </exec>
                <property name="commit" value="" />
                <echo file="${project.build.outputDirectory}/io/gatehouse/launcher/build.properties">
                  version=${project.version}
                  commit=${commit}
                  postgres=${postgres.version}
                </echo>
              </target>
            </configuration>
          </execution>
          <!-- The libraries of earlier builds would be shipped too. -->
          <execution>
            <id>old-libraries</id>
            <phase>prepare-package</phase>
            <goals>
              <goal>run</goal>
            </goals>
            <configuration>
              <target>
                <delete dir="${distribution}/lib" />
                <delete dir="${distribution}/server" />
              </target>
            </configuration>
          </execution>
          <!-- The gatehouse script takes this file's time for that of the build. -->
          <execution>
            <id>built</id>
            <phase>package</phase>
            <goals>
              <goal>run</goal>
            </goals>
            <configuration>
              <target>
                <touch file="${distribution}/server/gatehouse-ear.ear" />
              </target>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
