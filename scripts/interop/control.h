// The least HTTP that drives edgesim's control API, on a loopback port.
#pragma once

#include <arpa/inet.h>
#include <sys/socket.h>
#include <unistd.h>

#include <stdexcept>
#include <string>

class Control {
 public:
  // The status is 0 if nothing answered.
  struct Response {
    int status;
    std::string body;
  };

  explicit Control(int port) : port_(port) {}

  Response call(const std::string& method, const std::string& path, const std::string& json = "") const {
    const std::string answer = exchange(
        method + " /api/v1" + path + " HTTP/1.0\r\nHost: 127.0.0.1:" + std::to_string(port_) +
        "\r\nContent-Type: application/json\r\nContent-Length: " + std::to_string(json.size()) + "\r\n\r\n" + json);
    const auto body = answer.find("\r\n\r\n");
    if (body == std::string::npos) return {0, ""};
    return {std::stoi(answer.substr(answer.find(' '))), answer.substr(body + 4)};
  }

  void require(const std::string& method, const std::string& path, const std::string& json) const {
    const Response response = call(method, path, json);
    if (response.status / 100 != 2) {
      throw std::runtime_error(method + " " + path + " gave " + std::to_string(response.status) + " " + response.body);
    }
  }

 private:
  std::string exchange(const std::string& request) const {
    sockaddr_in address{};
    address.sin_family = AF_INET;
    address.sin_port = htons(port_);
    address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);

    std::string answer;
    const int fd = socket(AF_INET, SOCK_STREAM, 0);
    if (connect(fd, reinterpret_cast<sockaddr*>(&address), sizeof address) == 0 &&
        write(fd, request.data(), request.size()) == static_cast<ssize_t>(request.size())) {
      char buffer[4096];
      for (ssize_t n; (n = read(fd, buffer, sizeof buffer)) > 0;) answer.append(buffer, n);
    }
    close(fd);
    return answer;
  }

  int port_;
};
