<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.gatehouse</groupId>
    <artifactId>gatehouse</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>gatehouse-bench</artifactId>
  <description>Benchmarks. Every build compiles them; only bench/run runs them</description>

  <dependencies>
    <dependency>
      <groupId>io.gatehouse</groupId>
      <artifactId>gatehouse-arquillian-tests</artifactId>
      <version>${project.version}</version>
      <type>test-jar</type>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.gatehouse</groupId>
      <artifactId>gatehouse-edge</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.gatehouse</groupId>
      <artifactId>gatehouse-persistence</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.gatehouse</groupId>
      <artifactId>gatehouse-test-support</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.gatehouse</groupId>
      <artifactId>gatehouse-web</artifactId>
      <version>${project.version}</version>
      <classifier>classes</classifier>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.eclipse.parsson</groupId>
      <artifactId>parsson</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>jakarta.servlet</groupId>
      <artifactId>jakarta.servlet-api</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.openjdk.jmh</groupId>
      <artifactId>jmh-core</artifactId>
      <version>1.37</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.openjdk.jmh</groupId>
      <artifactId>jmh-generator-annprocess</artifactId>
      <version>1.37</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.code-intelligence</groupId>
      <artifactId>jazzer</artifactId>
      <version>0.30.0</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <!-- This module has only tests. Without any main output the compiler and jar plugins would warn. -->
    <resources>
      <resource>
        <directory>.</directory>
        <includes>
          <include>pom.xml</include>
        </includes>
      </resource>
    </resources>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <argLine>-Xmx1g -Dsun.net.httpserver.nodelay=true</argLine>
          <!-- A missing program is a failure, not a skipped benchmark. -->
          <systemPropertyVariables>
            <programs.required>true</programs.required>
          </systemPropertyVariables>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
